"""Where few facilities open: list the sets that could beat the best plan, then design a core for each."""
