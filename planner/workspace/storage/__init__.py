"""All that outlives a restart, and the files that hold it."""
