"""The errors that Hopplan raises on purpose."""

from __future__ import annotations


class HopplanError(Exception):
    """Base of every error whose message is written for the user."""


class InputError(HopplanError, ValueError):
    """Bad input. Reads as ``file: place: cause``, leaving out what is unknown."""

    def __init__(self, cause: str, place: str | None = None, file: str | None = None) -> None:
        super().__init__(cause, place, file)
        self.cause = cause
        self.place = place
        self.file = file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)

    def within(self, *, place: str | None = None, file: str | None = None) -> InputError:
        """The same error with an enclosing place put first, and the file named if it was not yet."""
        places = ", ".join(part for part in (place, self.place) if part)
        return InputError(self.cause, places or None, self.file or file)


class CheckError(HopplanError):
    """A solution does not hold for its network."""
