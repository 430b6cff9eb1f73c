from ..search.arc_probabilities cimport ArcProbabilities
from .system cimport Configuration, SwapSystem


cdef void add_network_scores(
    ArcProbabilities arcs, SwapSystem system, const Configuration& state, float* scores
) noexcept nogil
