"""The log probability that each transition is right, if the arcs are as likely as a network says.

LEFT-ARC and RIGHT-ARC are right if the arc is, and its child has no more children to come. Else the
top word must meet another: by SWAP if that lies deeper in the stack and it has no child in the
buffer, and otherwise by SHIFT.
"""

from ..search.arc_probabilities cimport Ties, log_probability
from .system cimport LEFT_ARC, RIGHT_ARC, SHIFT, SWAP, Cell

# Networks are too ready to cross arcs.
cdef float SWAP_DISCOUNT = 0.6


cdef void add_network_scores(
    ArcProbabilities arcs, SwapSystem system, const Configuration& state, float* scores
) noexcept nogil:
    cdef const Cell* cells = system.cells.data()
    cdef int word, cell = cells[state.stack].next
    cdef int top = cells[state.stack].word, second = cells[cell].word
    if second <= 0:
        return  # There is no choice.
    cdef Ties deeper = Ties(0, 1), buffer = Ties(0, 1), of_second = Ties(0, 1)
    cell = cells[cell].next
    while cell:
        arcs.tie(deeper, top, cells[cell].word)
        arcs.tie(of_second, second, cells[cell].word)
        cell = cells[cell].next
    cell = state.swapped
    while cell:
        arcs.tie(buffer, top, cells[cell].word)
        arcs.tie(of_second, second, cells[cell].word)
        cell = cells[cell].next
    for word in range(state.unread, arcs.size):
        arcs.tie(buffer, top, word)
        arcs.tie(of_second, second, word)
    # Heads that have left the stack are out of reach, and the others share their probability.
    cdef float left = arcs.arc(top, second), right = arcs.arc(second, top)
    cdef float reachable = right + deeper.head + buffer.head
    left *= of_second.childless / (left + of_second.head)
    right *= deeper.childless * buffer.childless / reachable
    cdef float neither = 1 - left - right, swap = 0
    if system.swapping and second < top:
        swap = 1 - (1 - deeper.head / reachable) * deeper.childless
        swap *= SWAP_DISCOUNT * buffer.childless
    scores[<int>LEFT_ARC] += log_probability(left)
    scores[<int>RIGHT_ARC] += log_probability(right)
    scores[<int>SWAP] += log_probability(neither * swap)
    scores[<int>SHIFT] += log_probability(neither * (1 - swap))
