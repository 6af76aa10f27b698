import subprocess
import sys

SCRIPT = """
import solver
from solver.generate import paper, region
from numba.core.registry import CPUDispatcher
import gc

def versions():
    return {(item.__name__, len(item.signatures)) for item in gc.get_objects() if type(item) is CPUDispatcher}

solver.warm_up()
before = versions()
for network in (region(20), paper(10, sites=20, clients=50)):
    for hop_limit, paths in ((3, 1), (None, 1), (3, 2), (5, 3)):
        solver.solve(network, hop_limit=hop_limit, disjoint_paths=paths, time_limit=2)
print(len(before) > 20, sorted(versions() - before))
"""


def test_nothing_is_left_to_compile_once_the_clock_runs():
    result = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True)
    assert result.stdout == "True []\n"
