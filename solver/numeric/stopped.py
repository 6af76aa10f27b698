"""How a long search says that it has no answer."""


class Stopped(Exception):
    """The search was told to stop before it had an answer."""
