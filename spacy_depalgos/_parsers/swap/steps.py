"""The swap parser's transitions, as a trace shows them."""

from collections.abc import Iterable, Iterator

from ..traces.steps import Step, best_rivals
from .system import TRANSITIONS


def describe(length: int, transitions: Iterable[tuple[int, list[float]]]) -> Iterator[Step]:
    stack, buffer = [0], list(range(1, length + 1))
    for transition, row in transitions:
        action, scores = TRANSITIONS[transition], dict(zip(TRANSITIONS, row))
        state, arc = {"stack": tuple(stack), "buffer": tuple(buffer)}, None
        if action == "SHIFT":
            stack.append(buffer.pop(0))
        elif action == "SWAP":
            buffer.insert(0, stack.pop(-2))
        else:
            child = stack.pop(-2 if action == "LEFT-ARC" else -1)
            arc = stack[-1], child
        yield Step(action, state, arc, scores[action], best_rivals(scores, action))
