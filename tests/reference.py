"""Reference files that are kept beside the project. Tests that need one skip where it is absent."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[2] / "shared"


def reference_file(name):
    path = FOLDER / name
    if not path.exists():
        pytest.skip(f"the reference file {name} is not beside this checkout")
    return path
