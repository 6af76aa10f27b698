"""Edits until it is killed, as a page and its server would, and prints each acknowledged number."""

import sys

from planner.workspace import Workspace
from tests.planner.workspace.support import place

if __name__ == "__main__":
    number = int(sys.argv[2])
    workspace = Workspace(sys.argv[1])
    while True:
        # A scatter leaves a second client if it is ever applied twice, where a second place would be refused.
        batch = [place(number + 1), {"number": number + 2, "do": "scatter", "count": 1, "box": [-9, -9, -1, -1]}]
        number = workspace.submit("page", batch).acknowledged
        print(number, flush=True)
