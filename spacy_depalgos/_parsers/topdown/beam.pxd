from libcpp.vector cimport vector

from ..graph.arcs cimport ArcScorer
from ..search.reachable cimport ReachableHeads
from ..._linear.tables cimport Features, Linear, Tables
from .system cimport First, Move, Signature, TopDownSystem


cdef struct State:
    Signature signature
    double forward  # the score from the start
    double inside  # the score of the top tree
    double priority  # `forward`, plus the estimate for the words that have no head yet
    double estimate
    double prediction_score  # of `move`, if that was a prediction
    Move move
    int previous  # the state that `move` was applied to
    int popped_to  # if `move` completed a tree, the predictor that took it
    int below  # the best predictor
    int predictors  # the first link of a list of them all
    int alternative  # the next best state that merged into this one, or 0
    bint is_gold  # its best derivation is the oracle's
    bint holds_gold  # one of its derivations is

cdef struct Link:
    int predictor
    double score
    bint is_gold
    int next

cdef struct Rank:
    double priority
    double inside
    int candidate


cdef class Beam:
    cdef Tables tables
    cdef ArcScorer arcs
    cdef TopDownSystem system
    cdef ReachableHeads reachable
    cdef First first
    cdef Linear* stack_model
    cdef Linear* child_model
    cdef Linear* sibling_model
    cdef Linear* root_model
    cdef int width
    cdef int prediction_size
    cdef bint merging
    cdef bint estimating
    cdef bint keeps_alternatives

    cdef vector[State] states
    cdef vector[Link] links
    cdef vector[int] beam
    cdef vector[State] candidates
    cdef vector[Rank] ranks
    cdef double hopeless  # a priority below which this step's candidates are dropped
    cdef vector[Features] features
    cdef vector[int] stack
    cdef vector[int] tag_indices
    cdef vector[int] word_contexts
    cdef vector[int] children

    cdef int start(self, int index, const int* gold) except -1 nogil
    cdef int advance(self, Move gold) except -1 nogil
    cdef int follow(self, int origin, Move move) except -1 nogil
    cdef int list_moves(self, int origin) except -1 nogil
    cdef int reinforce(self, int origin, Move move, float amount) except -1 nogil
    cdef double estimate(self, const State& state, int* heads) except? -1 nogil

    cdef void _extract(self, int origin, Features& features) noexcept nogil
    cdef int _expand(self, int origin, const float* scores, Move gold) except -1 nogil
    cdef int _choose_children(self, const Signature& state, bint needed) except -1 nogil
    cdef State _successor(self, int origin, Move move, double score, Move gold) noexcept nogil
    cdef int _predict(self, int origin, Move move, double score, Move gold) except -1 nogil
    cdef int _scan(self, int origin, double score, Move gold) except -1 nogil
    cdef int _complete(self, int origin, Link link, double score, Move gold) except -1 nogil
    cdef int _offer(self, State& state) except -1 nogil
    cdef int _keep(self, State& state) except -1 nogil
    cdef int _merge(self, int kept, State& state) except -1 nogil
    cdef int _link(self, const State& predicted, int next) except -1 nogil
