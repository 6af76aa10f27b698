"""Long work, kept away from the server: a `JobQueue` is a thread that drives a worker process."""
