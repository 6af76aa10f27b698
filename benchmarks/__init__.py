"""Speed and memory, measured beside baselines in the same run. Start it with ``python -m benchmarks``."""
