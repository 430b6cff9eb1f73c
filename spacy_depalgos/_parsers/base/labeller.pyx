"""Labels for finished trees, children before their head, so that features see the whole tree."""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from ..._docs.arrays cimport (
    MARK_0,
    NONE,
    POS,
    Batch,
    Sentence,
    address,
    distance_band,
    mix,
    new_array,
    new_zeros,
    width_of,
)
from ..._linear.classes cimport Classes
from ..._linear.tables cimport MAX_WIDTH, Features, Linear, Tables

from ..trees.labelling import Labelling

SLOTS = (
    "child", "head", "grand", "first", "second", "last", "before", "after", "head_first",
    "head_last",
)
VALUES = ("distance", "side", "child_labels", "sibling_labels", "later_tags", "rank")
MARKS = ("label",)

cdef enum:
    N_SLOTS = 10
    N_VALUES = 6

cdef float LONE_MARGIN = 100  # for a label that has no rival

cdef struct Node:
    int head
    int first  # child
    int last
    int before  # sibling
    int after
    int rank  # among the head's children on this side, from the head outward
    uint32_t labels  # the set of its children's labels so far
    uint32_t later_tags  # the set of tags of the siblings after it


cdef class _Labeller:
    cdef Linear* linear
    cdef Classes classes
    cdef int n_root_classes
    cdef Sentence sentence
    cdef vector[Node] nodes
    cdef vector[int] order
    cdef vector[float] scores
    cdef Features features
    cdef float row[MAX_WIDTH]

    def __init__(self, Tables tables not None, Batch batch, Classes classes not None, int roots):
        if not 0 < roots < classes.count:
            raise ValueError("The labeller needs classes for roots and for other words.")
        self.linear = tables.get("label", batch, N_SLOTS, N_VALUES, classes.width)
        self.classes, self.n_root_classes = classes, roots

    cdef int read_tree(self, const int* heads) except -1 nogil:
        """Link the words, and order them so that children come first, left to right."""
        cdef int word, child, position, rank
        cdef Node* node
        cdef Node* head
        self.nodes.assign(self.sentence.length + 1, Node(NONE, NONE, NONE, NONE, NONE, 0, 0, 0))
        for word in range(1, self.sentence.length + 1):
            node, head = &self.nodes[word], &self.nodes[heads[word - 1]]
            node.head, node.before = heads[word - 1], head.last
            if head.last == NONE:
                head.first = word
            else:
                self.nodes[head.last].after = word
                if node.head < node.before:
                    node.rank = self.nodes[node.before].rank + 1
            head.last = word
        self.order.assign(1, 0)
        for position in range(self.sentence.length + 1):
            word, rank = self.order[position], 0
            child = self.nodes[word].last
            while child != NONE:
                node = &self.nodes[child]
                if node.after != NONE:
                    node.later_tags = self.nodes[node.after].later_tags
                    node.later_tags |= 1u << (self.sentence.get(node.after, POS) >> 27)
                if child < word:
                    node.rank = rank
                    rank += 1
                self.order.push_back(child)
                child = node.before
        return 0

    cdef void score(self, int word) noexcept nogil:
        cdef Node* node = &self.nodes[word]
        cdef Node* head = &self.nodes[node.head]
        cdef int context[N_SLOTS + N_VALUES]
        context[:] = [
            word,
            node.head,
            head.head,
            node.first,
            NONE if node.first == NONE else self.nodes[node.first].after,
            node.last,
            node.before,
            node.after,
            head.first,
            head.last,
            distance_band(word - node.head),
            word > node.head,
            node.labels,
            head.labels,
            node.later_tags,
            min(node.rank, 3),
        ]
        self.linear.extract(self.sentence, context, self.features)
        self.linear.score_row(self.features, self.row)

    cdef int choose(self, int word, const uint8_t* allowed, float* margin) except -1 nogil:
        cdef bint is_root = self.nodes[word].head == 0
        cdef int first = 0 if is_root else self.n_root_classes
        cdef int end = self.n_root_classes if is_root else self.classes.count
        return self.classes.best(self.row, first, end, allowed, self.scores, margin)

    cdef int choose_biased(
        self, int word, const uint8_t* allowed, const float* bias, float* margin, bint with_row
    ) noexcept nogil:
        cdef bint is_root = self.nodes[word].head == 0
        cdef int label, first = 0 if is_root else self.n_root_classes, winner = first
        cdef float score, best = -INFINITY, second = -INFINITY
        for label in range(first, self.n_root_classes if is_root else self.classes.count):
            if allowed == NULL or allowed[label]:
                score = bias[label] + (self.classes.score(label, self.row) if with_row else 0)
                second = max(second, min(score, best))
                if score > best:
                    best, winner = score, label
        margin[0] = best - second if second > -INFINITY else LONE_MARGIN
        return winner

    cdef void record(self, int word, int label) noexcept nogil:
        self.sentence.set(word, MARK_0, mix(label + 3))
        # Classes are in order of frequency, so the common ones each get their own bit.
        self.nodes[self.nodes[word].head].labels |= 1u << min(label, 31)


def predict(
    Tables tables,
    Batch batch not None,
    heads,
    Classes classes,
    int roots,
    allowed=None,
    bias=None,
    rows=None,
    float settled=INFINITY,
):
    """Return each word's class, and by how much it won. The first `roots` classes are for roots.

    `allowed` is None or a uint8 mask [words, classes], and `bias` None or float32 scores to add.
    `rows`, if given, is float32 [words, columns], and is filled for `score_classes`.
    A word whose best class wins by more than `settled` in the bias alone is not scored.
    """
    cdef _Labeller labeller = _Labeller(tables, batch, classes, roots)
    cdef const int* trees = batch.checked_trees(heads)
    cdef const uint8_t* masks = NULL
    cdef const uint8_t* mask = NULL
    if allowed is not None:
        masks = <uint8_t*>address(allowed, "uint8", <Py_ssize_t>batch.n_words * classes.count)
    cdef const float* added = NULL
    if bias is not None:
        added = <float*>address(bias, "float32", <Py_ssize_t>batch.n_words * classes.count)
    cdef float* kept = NULL
    if rows is not None:
        kept = <float*>address(rows, "float32", <Py_ssize_t>batch.n_words * classes.width)
    labels, margins = new_zeros("int32", batch.n_words), new_zeros("float32", batch.n_words)
    cdef int* chosen = <int*>address(labels, "int32", batch.n_words)
    cdef float* gaps = <float*>address(margins, "float32", batch.n_words)
    cdef int index, position, word
    cdef Py_ssize_t at, row_size = classes.width * sizeof(float)
    cdef const float* own
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, labeller.sentence)
            labeller.read_tree(trees + labeller.sentence.first)
            for position in range(labeller.sentence.length, 0, -1):
                word = labeller.order[position]
                at = labeller.sentence.first + word - 1
                if masks != NULL:
                    mask = masks + at * classes.count
                own = added + at * classes.count if added else NULL
                if own and settled < INFINITY:
                    chosen[at] = labeller.choose_biased(word, mask, own, gaps + at, False)
                if gaps[at] > settled:
                    memset(labeller.row, 0, row_size)
                else:
                    labeller.score(word)
                    if own:
                        chosen[at] = labeller.choose_biased(word, mask, own, gaps + at, True)
                    else:
                        chosen[at] = labeller.choose(word, mask, gaps + at)
                if kept != NULL:
                    memcpy(kept + at * classes.width, labeller.row, row_size)
                labeller.record(word, chosen[at])
    return labels, margins


def score_classes(Classes classes not None, rows):
    """float32 [words, classes], from the `rows` that `predict` filled."""
    cdef Py_ssize_t word, count = len(rows)
    cdef const float* row = <float*>address(rows, "float32", count * classes.width)
    scores = new_array("float32", count, classes.count)
    cdef float* out = <float*>address(scores, "float32", scores.size)
    cdef int label
    for word in range(count):
        for label in range(classes.count):
            out[word * classes.count + label] = classes.score(label, row + word * classes.width)
    return scores


def choose(scores, heads, int roots, allowed, double most):
    """A `Labelling` from a network's float32 `scores` [words, classes]. Margins stop at `most`."""
    cdef Py_ssize_t word, label, count = len(heads), width = width_of(scores)
    cdef const float* row = <float*>address(scores, "float32", count * width)
    cdef const int* trees = <int*>address(heads, "int32", count)
    cdef const uint8_t* masks = NULL
    if allowed is not None:
        masks = <uint8_t*>address(allowed, "uint8", count * width)
    labels, margins = new_zeros("int32", count), new_array("float64", count)
    cdef int* chosen = <int*>address(labels, "int32", count)
    cdef double* gaps = <double*>address(margins, "float64", count)
    if not 0 <= roots <= width:
        raise ValueError("The scores do not fit the labels.")
    cdef float score, best, second
    cdef Py_ssize_t first, end, winner
    for word in range(count):
        best = second = -INFINITY
        winner, first, end = 0, roots if trees[word] else 0, width if trees[word] else roots
        for label in range(first, end):  # without branches, which would be mispredicted
            score = -INFINITY if masks and not masks[word * width + label] else row[label]
            winner = label if score > best else winner
            second, best = max(second, min(score, best)), max(best, score)
        chosen[word] = winner
        gaps[word] = <double>best - second if <double>best - second < most else most
        row += width
    return Labelling(labels, margins, scores)


def train(Tables tables, Batch batch not None, heads, labels, Classes classes, int roots):
    """Learn from one pass; a label of -1 is unknown. Return the number of wrong labels."""
    cdef _Labeller labeller = _Labeller(tables, batch, classes, roots)
    cdef const int* trees = batch.checked_trees(heads)
    cdef const int* gold = <int*>address(labels, "int32", batch.n_words)
    if (labels >= classes.count).any():
        raise ValueError("A gold label is not one of the classes.")
    tables.require_training()
    cdef int index, position, word, wanted, guess, rival, errors = 0
    cdef float margin
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, labeller.sentence)
            labeller.read_tree(trees + labeller.sentence.first)
            tables.next_sentence()
            for position in range(labeller.sentence.length, 0, -1):
                word = labeller.order[position]
                wanted = gold[labeller.sentence.first + word - 1]
                labeller.score(word)
                guess = labeller.choose(word, NULL, &margin)
                labeller.record(word, guess)
                if wanted < 0:
                    continue
                errors += guess != wanted
                classes.add_costs(wanted, labeller.row)
                rival = labeller.choose(word, NULL, &margin)
                if rival != wanted:
                    classes.add(labeller.linear, labeller.features, wanted, 1)
                    classes.add(labeller.linear, labeller.features, rival, -1)
                    tables.step(tables.rate)
    return errors
