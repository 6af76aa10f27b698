"""Tasks for a worker process that need no solver."""

import os
import threading


def compile_something(report, stop):
    report(0.5)
    return True


def chatter(report, stop):
    os.write(1, b"a solver's log line\n")
    return os.getpid()


def run_out_of_memory(report, stop):
    raise MemoryError


def trip(report, stop):
    raise KeyError("a fault")


def leave_a_busy_thread(report, stop):
    threading.Thread(target=threading.Event().wait).start()
    return os.getpid()


_is_compiled = threading.Event()


def compile_until_released(report, stop):
    while not _is_compiled.is_set():
        report(0.5)
        if stop.wait(0.01):
            return False
    return True


def release_the_compiler(report, stop):
    _is_compiled.set()
    return os.getpid()
