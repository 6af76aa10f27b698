"""Lets ``python -m planner`` stand for ``hopplan``."""

from planner.cli import script

if __name__ == "__main__":
    script()
