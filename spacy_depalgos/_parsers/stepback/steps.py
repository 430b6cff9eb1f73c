"""The step-back parser's three stages, as a trace shows them."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from ..traces.steps import Cell, Step, best_rivals
from .decoder import ACTIONS
from .stages import Stage


def describe_stage(stage: Stage, tags: np.ndarray, probabilities: np.ndarray) -> Iterator[Step]:
    """A tag's score is its probability."""
    for word, (tag, row) in enumerate(zip(tags.tolist(), probabilities.tolist()), 1):
        scores: dict[str, float] = Counter()  # type: ignore[assignment]
        for name, probability in zip(stage.tags, row):
            scores[name] += probability
        name, title = stage.tags[tag], f"{stage.name} stage"
        yield Step(name, {"word": (word,)}, None, scores[name], best_rivals(scores, name), title)


def describe_actions(
    length: int, actions: Iterable[tuple[int, int, int, bool, list[float]]], steps_back: bool
) -> Iterator[Step]:
    words = list(range(1, length + 1))
    for number, focus, n_passes, is_forced, row in actions:
        action, scores, place = ACTIONS[number], dict(zip(ACTIONS, row)), words.index(focus)
        state, arc = _state(words, place, n_passes), None
        if action in ("LEFT", "RIGHT"):
            child = words.pop(place + 1 if action == "LEFT" else place)
            arc = words[place], child
        name = f"{action} (forced)" if is_forced else action
        yield Step(name, state, arc, scores[action], best_rivals(scores, action))
        if arc and steps_back and place and not is_forced:
            yield Step("step back", _state(words, place - 1, n_passes))
    yield Step("root", {"focus": tuple(words)}, (0, words[0]))


def _state(words: list[int], place: int, n_passes: int) -> dict[str, Cell]:
    return {
        "pass": n_passes,
        "before": tuple(words[:place]),
        "focus": (words[place],),
        "next": tuple(words[place + 1 :]),
    }
