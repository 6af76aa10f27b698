"""Branch and cut over the open facilities and the built links."""
