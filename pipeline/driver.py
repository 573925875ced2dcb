"""The driver: it steps the stages' generators in this process and sends their leaves to Dask.

A stage waits only for its own batch, so nested stages, and the runs of a sweep, go on side by side.
"""

from __future__ import annotations

import itertools
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence

import attrs

from pipeline.failures import stage_failure
from pipeline.fingerprint import is_ours
from pipeline.records import Record
from pipeline.routing import Router
from pipeline.scheduling import Answer, Job, Scheduler
from pipeline.verification import fault
from reductions.leaves import Leaf
from reductions.problems import Improve, Optimise, Subproblem
from reductions.solution import UNSOLVED, Solution
from reductions.stage import Stage, Steps
from solvers.runtime.clock import Clock, Stopped
from solvers.runtime.errors import InputError, SolverError

_POLL_SECONDS = 0.1


@attrs.define(eq=False)
class Frame:
    """One run of a stage or, without a parent, of a method."""

    steps: Steps
    record: Record
    router: Router
    problem: Subproblem | None = None
    parent: Frame | None = None
    slot: int = 0
    foreign: bool = False
    """Whether the stage is a user's own code."""
    began: float = attrs.field(factory=time.perf_counter)
    batch: Sequence[Subproblem] = ()
    answers: list[Solution] | None = None
    waiting: int = 0
    critical: float = 0.0
    slowest: float = 0.0
    """The longest critical path among the current batch's subproblems."""

    def lineage(self) -> Iterator[Frame]:
        frame: Frame | None = self
        while frame is not None:
            yield frame
            frame = frame.parent


class Driver:
    """Runs frames to their ends. `watcher` hears the stage, and the jobs done and handed out."""

    def __init__(self, scheduler: Scheduler, clock: Clock, watcher: Callable[[str, int, int], None]) -> None:
        self._scheduler, self._clock, self._watcher = scheduler, clock, watcher
        self._ready: deque[Frame] = deque()
        self._queued: deque[tuple[Leaf, Frame, int]] = deque()
        self._running: dict[int, tuple[Frame, int]] = {}
        self._numbers = itertools.count()
        self._done, self._stage = 0, ""

    def run(self, frames: Sequence[Frame]) -> None:
        self._ready.extend(frames)
        while self._ready or self._queued or self._running:
            if self._ready:
                self._step(self._ready.popleft())
            self._dispatch()
            self._watcher(self._stage, self._done, self._done + len(self._running) + len(self._queued))
            if self._running:
                for answer in self._scheduler.collect(0 if self._ready else _POLL_SECONDS):
                    self._receive(answer)

    def _dispatch(self) -> None:
        while self._queued and self._clock.stopped:
            _, frame, slot = self._queued.popleft()
            self._deliver(frame, slot, UNSOLVED, 0.0)
        capacity, jobs = self._scheduler.capacity, []
        if 2 * len(self._running) <= capacity:
            while self._queued and len(self._running) < capacity:
                leaf, frame, slot = self._queued.popleft()
                jobs.append(Job(next(self._numbers), leaf, frame.record.name))
                self._running[jobs[-1].number] = frame, slot
                self._stage = frame.record.name
        if jobs:
            self._scheduler.submit(jobs)

    def _receive(self, answer: Answer) -> None:
        frame, slot = self._running.pop(answer.number)
        if isinstance(answer.error, InputError):
            raise answer.error
        if answer.error is not None:
            cause = f"{type(answer.error).__name__}: {answer.error}"
            raise SolverError(
                f"a subproblem of {frame.record.name} failed, also when retried: {cause}"
            ) from answer.error
        self._done += 1
        for above in frame.lineage():
            above.record.reused += answer.reused
            above.record.solver_seconds += answer.seconds
            above.record.simplex_seconds += answer.solution.simplex_seconds
            above.record.tallies.add(answer.solution.tallies)
        self._deliver(frame, slot, answer.solution, answer.seconds)

    def _deliver(self, frame: Frame, slot: int, solution: Solution, critical: float) -> None:
        assert frame.answers is not None
        frame.answers[slot] = solution
        frame.slowest = max(frame.slowest, critical)
        frame.waiting -= 1
        if not frame.waiting:
            self._ready.append(frame)

    def _step(self, frame: Frame) -> None:
        """Send a frame its answers, and hand out its next batch or finish it."""
        began, name = time.perf_counter(), frame.record.name
        outcome = self._advance(frame)
        if (
            outcome is not None
            and frame.problem is not None
            and (wrong := fault(frame.problem.instance, outcome[0]))
        ):
            raise SolverError(f"the stage {name} failed verification: {wrong}")
        if outcome is None:
            self._hand_out(frame)
        spent = time.perf_counter() - began
        frame.record.own_seconds += spent
        frame.critical, frame.slowest = frame.critical + frame.slowest + spent, 0.0
        if outcome is not None:
            self._finish(frame, outcome[0])

    def _advance(self, frame: Frame) -> tuple[Solution] | None:
        """Return what the generator returned, or None if it yielded a batch."""
        name = frame.record.name
        for problem, solution in zip(frame.batch, frame.answers or (), strict=True):
            if not solution.found and not problem.may_fail:
                if not self._clock.stopped:
                    raise SolverError(f"the stage {name} emitted a subproblem that has no solution")
                frame.steps.close()
                return (UNSOLVED,)
        try:
            frame.batch = list(
                next(frame.steps) if frame.answers is None else frame.steps.send(frame.answers)
            )
        except StopIteration as end:
            return (end.value,)
        except Stopped:
            return (UNSOLVED,)
        except InputError:
            raise
        except Exception as error:
            if frame.parent is None:
                raise
            raise stage_failure(name, error) from error
        if not all(isinstance(problem, Subproblem) for problem in frame.batch):
            raise SolverError(f"the stage {name} emitted something that is no subproblem")
        return None

    def _hand_out(self, frame: Frame) -> None:
        frame.answers, frame.waiting = [UNSOLVED] * len(frame.batch), len(frame.batch)
        frame.record.subproblems += len(frame.batch)
        if not frame.batch:
            self._ready.append(frame)
        above = [each.record.name for each in frame.lineage()]
        for slot, problem in enumerate(frame.batch):
            taker = frame.router.route(problem, above)
            if isinstance(taker, Leaf):
                self._queued.append((taker, frame, slot))
            else:
                steps, record = _steps(taker, problem, frame.router), frame.record.child(taker.name)
                self._ready.append(
                    Frame(steps, record, frame.router, problem, frame, slot, not is_ours(taker))
                )

    def _finish(self, frame: Frame, solution: Solution) -> None:
        record = frame.record
        record.runs += 1
        record.seconds += time.perf_counter() - frame.began
        record.critical_seconds += frame.critical
        frame.batch, frame.answers = (), None
        if frame.parent is not None and frame.problem is not None:
            record.cost += frame.problem.instance.cost(solution.edges)
            record.notes += [note for note in solution.notes if note not in record.notes]
            if frame.foreign and isinstance(frame.problem, Optimise | Improve):
                # Nothing can check a bound, so only those of our own stages count.
                solution = Solution(solution.edges, found=solution.found)
            self._deliver(frame.parent, frame.slot, solution, frame.critical)


def _steps(stage: Stage, problem: Subproblem, router: Router) -> Steps:
    """Wrap a stage's run, so that one which emits nothing may be a plain function."""
    outcome: Steps | Solution = stage.reduce(problem, router.context)
    return outcome if isinstance(outcome, Solution) else (yield from outcome)
