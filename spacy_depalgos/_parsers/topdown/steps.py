"""The top-down parser's moves, as a trace shows them."""

from collections.abc import Iterator, Sequence

from ..traces.steps import Cell, Step, best_rivals
from .beam import Beam
from .decoder import score_moves
from .system import ACTIONS

Move = tuple[int, int]  # an action, and the word that it predicts, which is negative if none


def describe(beam: Beam, moves: list[Move], words: Sequence[str]) -> Iterator[Step]:
    """A move's score is the priority of the state that it leads to."""

    def name(move: Move) -> str:
        action, child = move
        return f"{ACTIONS[action]} {words[child - 1]}" if child > 0 else ACTIONS[action]

    stack = [0]
    for move, ((front, _, limit), scores) in zip(moves, score_moves(beam, moves)):
        state: dict[str, Cell] = {"stack": tuple(stack), "queue": tuple(range(front, limit))}
        arc = None
        if move[1] > 0:
            arc = stack[-1], move[1]
            stack.append(move[1])
        elif ACTIONS[move[0]] == "complete":
            stack.pop()
        rivals = tuple((name(rival), score) for rival, score in best_rivals(scores, move))
        yield Step(name(move), state, arc, scores[move], rivals)
