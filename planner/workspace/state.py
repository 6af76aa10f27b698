"""What the page shows. Everything here is immutable, so it can be read without a lock and cached by identity."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from planner.workspace.document import Backdrop, is_same_problem
from solver import ENGINES, InputError, Network, Solution, Status
from solver.model import validate

if TYPE_CHECKING:
    from solver.analysis import WhatIf
    from solver.diagnose import Diagnosis


@dataclass(frozen=True)
class Settings:
    engine: str = "auto"
    time_limit: float | None = 30.0
    auto_solve: bool = False

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise InputError(f"the engine must be one of {', '.join(ENGINES)}")
        if self.time_limit is not None and not validate.amount(self.time_limit, "the time limit"):
            raise InputError("the time limit must be more than 0 seconds")
        validate.flag(self.auto_solve, "auto_solve")


class Point(NamedTuple):
    """One moment of a run, for the chart."""

    seconds: float
    cost: float | None
    lower_bound: float


@dataclass(frozen=True, eq=False)
class Result:
    """A solution with the very network that it was solved for. It may be infeasible, or hold no plan."""

    network: Network
    solution: Solution
    points: tuple[Point, ...] = ()
    run_id: str | None = None  # None while the run is going on


class Origin(StrEnum):
    MANUAL = "manual"
    AUTO = "auto"
    SWEEP = "sweep"
    OPENED = "opened"  # It came with its network, as a sample's plan does.


@dataclass(frozen=True)
class Run:
    """A kept run's line in the list. `Workspace.result(run.id)` has the rest."""

    id: str
    number: int
    name: str  # empty until the user gives one
    origin: Origin
    finished_at: float  # seconds since 1970
    network_id: str
    network_name: str
    hop_limit: int | None
    disjoint_paths: int
    engine: str
    time_limit: float | None
    status: Status
    total: float | None
    lower_bound: float
    seconds: float

    @property
    def title(self) -> str:
        return self.name or f"Run {self.number}"


@dataclass(frozen=True)
class Solving:
    """The run that is going on. Its best plan is `State.result`, and its latest bound the last point."""

    origin: Origin
    started_at: float  # on the `time.monotonic` clock
    points: tuple[Point, ...] = ()


@dataclass(frozen=True, eq=False)
class Sweep:
    network: Network
    hop_limits: tuple[int | None, ...]
    disjoint_paths: tuple[int, ...]
    cells: Mapping[tuple[int | None, int], Solution] = field(default_factory=dict)  # by (H, λ), as they finish
    is_running: bool = True
    error: str | None = None

    def is_for(self, network: Network) -> bool:
        return is_same_problem(self.network, network, but_for=("hop_limit", "disjoint_paths"))


@dataclass(frozen=True, eq=False)
class Question:
    """What if this facility were open? It is being worked on while there is neither answer nor error."""

    facility: str
    answer: WhatIf | None = None
    error: str | None = None

    @property
    def is_running(self) -> bool:
        return self.answer is None and self.error is None


class Notice(NamedTuple):
    id: int
    text: str


@dataclass(frozen=True, eq=False)
class State:
    revision: int  # changes whenever anything below does, across restarts too
    network_id: str
    network: Network
    backdrop: Backdrop
    networks: tuple[tuple[str, str], ...]  # (id, name), by name
    can_undo: bool
    can_redo: bool
    settings: Settings
    result: Result | None  # the latest of this network, however it has been edited since
    is_result_current: bool  # False: out of date, so do not draw it as this network's plan
    solving: Solving | None
    solve_error: str | None  # why the last run failed, or why auto-solve cannot start
    is_compiling: bool  # the first compile, which runs wait for
    runs: tuple[Run, ...]  # of every network, newest first
    sweep: Sweep | None
    what_if: Question | None  # about the current result; an edit clears it
    diagnosis: Diagnosis | None  # soon after an infeasible result; an edit clears it
    cannot_open: Mapping[str, str]  # by closed facility, why it cannot open; likewise after a plan
    save_error: str | None  # None: everything is stored
    notices: tuple[Notice, ...]  # each stays until it is dismissed

    @property
    def stamp(self) -> str:
        """What a command's "seen" should be."""
        return f"{self.network_id}@{self.revision}"


class Outcome(NamedTuple):
    number: int
    created: tuple[str, ...] = ()  # ids of new or renamed nodes
    refusal: str | None = None


class Receipt(NamedTuple):
    acknowledged: int  # Commands up to this number are stored: stop resending them.
    applied: int  # Commands up to this number show in the state. It is ahead only while saving fails.
    outcomes: tuple[Outcome, ...]  # of the commands just sent, resent ones included
