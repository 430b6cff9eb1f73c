"""The loop of all training: of a config, of a teacher's student, and of a pipeline that adapts."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from thinc.api import Optimizer


class Step(NamedTuple):
    update: Callable[..., object]  # with the arguments of a spaCy component's `update`
    batch: Sequence[Sized]
    drop: float
    epoch: int = 0


class Evaluation(NamedTuple):
    """`score` gives the score to raise, and any others. The numbers count steps, and 0 is never."""

    score: Callable[[], tuple[float, dict[str, Any]]]
    frequency: int
    patience: int = 0
    max_steps: int = 0


@dataclass
class Progress:
    """What spaCy's loggers read. Steps count from 0, and only some have a `score`."""

    step: int = -1
    epoch: int = 0
    words: int = 0
    seconds: int = 0
    losses: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    score: float | None = None
    other_scores: dict[str, Any] | None = None
    checkpoints: list[tuple[float, int]] = field(default_factory=list)

    @property
    def best_step(self) -> int:
        return max(self.checkpoints, key=lambda checkpoint: checkpoint[0])[1]


def take_steps(
    steps: Iterable[Step], optimizer: Optimizer, evaluation: Evaluation | None = None, done: int = 0
) -> Iterator[Progress]:
    """Learn from each step, after the `done` ones of an earlier run. The last is always scored."""
    progress, start = Progress(done - 1), time.perf_counter()

    def scored(evaluation: Evaluation) -> Progress:
        progress.score, progress.other_scores = evaluation.score()
        progress.checkpoints.append((progress.score, progress.step))
        progress.seconds = int(time.perf_counter() - start)
        return progress

    for _ in range(done):
        optimizer.step_schedules()
    for update, batch, drop, progress.epoch in steps:
        if progress.score is not None:
            progress.losses, progress.score = defaultdict(float), None
        update(batch, drop=drop, sgd=optimizer, losses=progress.losses)
        optimizer.step_schedules()
        progress.step += 1
        progress.words += sum(map(len, batch))
        is_due = evaluation is not None and not progress.step % evaluation.frequency
        yield scored(evaluation) if evaluation and is_due else progress
        if evaluation and _is_over(evaluation, progress):
            break
    if evaluation and progress.step >= done and progress.score is None:
        yield scored(evaluation)


def take_all_steps(steps: Iterable[Step], optimizer: Optimizer) -> None:
    deque(take_steps(steps, optimizer), 0)


def _is_over(evaluation: Evaluation, progress: Progress) -> bool:
    waited = progress.step - progress.best_step if progress.checkpoints else 0
    return 0 < evaluation.patience <= waited or 0 < evaluation.max_steps <= progress.step
