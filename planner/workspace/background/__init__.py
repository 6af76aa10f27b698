"""Long work, kept away from the server: a `Lane` is a thread that drives a worker process."""
