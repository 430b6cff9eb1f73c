"""Finds the trees that break a parser's rules, and the best labels that obey them."""

from cython.operator cimport dereference
from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint8_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, address
from ..search.crossing cimport Tree

cdef enum:
    MAX_ROUNDS = 4  # of moving marks, since one move can put another mark in the way
    MAX_STEPS = 500  # of the search for labels, after its first answer

# A rule gives way only where nothing obeys them all, and a rule about one word gives way first.
cdef double ALONE_COST = 1e4, PAIR_COST = 1e5
# Arc scores differ by more than this only where a user's constraint tells them apart.
cdef double CONSTRAINT_COST = 1e6
cdef double TIE = 1e-6

# A word gives up a label or, if `is_head_label`, all those that a head with the label refuses.
cdef struct Ban:
    int word
    int label
    bint is_head_label

# One of two bans must hold. The first is tried first.
cdef struct Branch:
    Ban bans[2]
    int tried


cdef class Grammar:
    """Rules as bool tables of what is forbidden: `siblings` and `children` are [label, label],
    `sides` [label, (left, right)] and `tags` [row, label]. `projective` marks punctuation.

    `rows` maps (tag, morph) to a row of `tags`, and (tag, None) for any other morph. An unknown
    tag has row 0. Several classes may have one label. That of class 0 is the root's, and has no
    rules.
    """

    cdef int n_labels, n_rows
    cdef vector[int] label_of
    cdef vector[uint8_t] siblings, children, sides, tags, projective, has_rivals
    cdef unordered_map[uint64_t, int] row_of_tag, row_of_both

    def __init__(self, label_of_class, siblings, children, sides, tags, projective, dict rows):
        self.n_rows, self.n_labels = tags.shape
        square = (self.n_labels, self.n_labels)
        shapes = siblings.shape, children.shape, sides.shape, projective.shape
        if not (
            shapes == (square, square, (self.n_labels, 2), (self.n_labels,))
            and all(0 <= label < self.n_labels for label in label_of_class)
            and all(0 <= row < self.n_rows for row in [0, *rows.values()])
        ):
            raise ValueError("The tables of the rules do not fit each other.")
        self.label_of, self.has_rivals = label_of_class, siblings.any(axis=1).tobytes()
        self.siblings, self.children = siblings.tobytes(), children.tobytes()
        self.sides, self.tags = sides.tobytes(), tags.tobytes()
        self.projective = projective.tobytes()
        for (tag, morph), row in rows.items():
            if morph is None:
                self.row_of_tag[tag] = row
            else:
                self.row_of_both[_both(tag, morph)] = row

    cdef const uint8_t* forbidden_by(self, uint64_t tag, uint64_t morph) noexcept nogil:
        cdef int row = _look_up(self.row_of_both, _both(tag, morph))
        return &self.tags[(row or _look_up(self.row_of_tag, tag)) * self.n_labels]


cdef inline int _look_up(unordered_map[uint64_t, int]& rows, uint64_t key) noexcept nogil:
    found = rows.find(key)
    return 0 if found == rows.end() else dereference(found).second


cdef inline uint64_t _both(uint64_t tag, uint64_t morph) noexcept nogil:
    return tag * 0x9E3779B97F4A7C15ULL + morph


cdef class Repair:
    """The repair of one labelled tree for each sentence of a batch: first `check`, then `relabel`.

    `heads` and `classes` start as copies of the given ones. `tags` and `morphs` are uint64 keys,
    0 where unknown. The words of the bool mask `pinned` keep their heads.
    """

    cdef readonly object heads, classes
    cdef Grammar grammar
    cdef Batch batch
    cdef object inputs  # keeps the arrays alive
    cdef int* all_heads
    cdef int* all_classes
    cdef const uint64_t* tags
    cdef const uint64_t* morphs
    cdef const uint8_t* pinned
    cdef vector[int] broken  # sentences

    cdef Tree tree
    cdef int shift  # from a word of the sentence to its place in the batch
    cdef vector[int] labels, last_rival, rival_before, best_classes, best_labels
    cdef vector[double] values  # [word, label]
    cdef vector[int] banned  # [word, label]: by how many bans
    cdef vector[uint8_t] is_weighed
    cdef const float* scores  # [word, class]
    cdef bint may_cross
    cdef unordered_set[int] retaggable
    cdef double retag_cost

    def __init__(
        self, Grammar grammar not None, Batch batch not None, heads, classes, tags, morphs, pinned
    ):
        cdef int word, count = batch.n_words
        self.grammar, self.batch, self.tree = grammar, batch, Tree()
        self.heads, self.classes = heads.copy(), classes.copy()
        self.inputs = tags, morphs, pinned
        self.all_heads = <int*>batch.checked_trees(self.heads)
        self.all_classes = <int*>address(self.classes, "int32", count)
        self.tags = <uint64_t*>address(tags, "uint64", count)
        self.morphs = <uint64_t*>address(morphs, "uint64", count)
        if pinned is not None:
            self.pinned = <uint8_t*>address(pinned, "bool", count)
        for word in range(count):
            if not 0 <= self.all_classes[word] < <int>grammar.label_of.size():
                raise ValueError("A word's class is not one of the rules' classes.")

    def check(self, firm=None):
        """Move the words that must move. Return the words of the sentences that still break a
        rule, and among them those whose tag forbids their label.

        A mark, or a word of the bool mask `firm`, gives up a child rather than its label.
        """
        cdef vector[int] words, mistagged
        cdef int index, word
        cdef bint breaks
        cdef Branch conflict
        cdef const uint8_t* sure = NULL
        if firm is not None:
            sure = <uint8_t*>address(firm, "bool", self.batch.n_words)
        self.broken.clear()
        for index in range(self.batch.n_sentences):
            self.load(index)
            self.free_leaves(index, sure)
            breaks = not self.tree.is_projective() and not self.move_marks(index)
            for word in range(1, self.tree.length + 1):
                breaks |= self.is_on_wrong_side(word, self.labels[word])
                if self.has_wrong_tag(word, self.labels[word]):
                    breaks = True
                    mistagged.push_back(self.shift + word)
            if breaks or self.find_conflict(&conflict, False):
                self.broken.push_back(index)
                for word in range(1, self.tree.length + 1):
                    words.push_back(self.shift + word)
        return words, mistagged

    def relabel(self, scores, retaggable, double retag_cost):
        """Choose the best classes that obey, by the float32 `scores` [the words that `check`
        gave, classes]. The words in the set `retaggable` may keep a label that their tag forbids,
        at a cost."""
        cdef Py_ssize_t count = 0, width = self.grammar.label_of.size()
        cdef int index, word, label
        for index in self.broken:
            count += self.batch._offsets[index + 1] - self.batch._offsets[index]
        cdef const float* rows = <float*>address(scores, "float32", count * width)
        cdef int n_labels = self.grammar.n_labels
        self.retaggable, self.retag_cost = set(retaggable), retag_cost
        for index in self.broken:
            self.load(index)
            self.scores, self.may_cross = rows, not self.tree.is_projective()
            if self.may_cross:
                self.tree.measure()
            self.is_weighed.assign(self.tree.length + 1, 0)
            self.banned.assign((self.tree.length + 1) * n_labels, 0)
            self.values.resize(self.banned.size())
            self.best_classes.resize(self.banned.size())
            for word in range(1, self.tree.length + 1):
                if self.count_faults(word, self.labels[word]):
                    self.choose(word)
            self.search()
            for word in range(1, self.tree.length + 1):
                label = word * n_labels + self.best_labels[word]
                if self.is_weighed[word]:
                    self.all_classes[self.shift + word] = self.best_classes[label]
            rows += self.tree.length * width

    cdef int load(self, int index) except -1:
        cdef int word
        self.shift = self.batch._offsets[index] - 1
        self.tree.heads = self.all_heads + self.shift
        self.tree.length = self.batch._offsets[index + 1] - self.shift - 1
        self.labels.resize(self.tree.length + 1)
        self.rival_before.resize(self.tree.length + 1)
        self.last_rival.resize(self.tree.length + 1)
        for word in range(1, self.tree.length + 1):
            self.labels[word] = self.grammar.label_of[self.all_classes[self.shift + word]]
        return 0

    cdef inline bint has_wrong_tag(self, int word, int label) noexcept:
        word += self.shift
        return self.grammar.forbidden_by(self.tags[word], self.morphs[word])[label]

    cdef inline bint is_on_wrong_side(self, int word, int label) noexcept:
        return self.grammar.sides[2 * label + (word > self.tree.heads[word])]

    cdef inline bint refuses(self, int head, int word) noexcept:
        return self.grammar.children[self.labels[head] * self.grammar.n_labels + self.labels[word]]

    cdef inline bint is_mark(self, int word) noexcept:
        return self.grammar.projective[self.labels[word]] and self.tree.heads[word]

    cdef double gain(self, int index, int word, int head) noexcept:
        """What the arc scores gain if the word moves there, or -inf if it may not."""
        if self.pinned and self.pinned[self.shift + word]:
            return -INFINITY
        if self.batch._biases.empty() or self.batch._biases[index] == NULL:
            return 0
        cdef const double* scores = self.batch._biases[index] + word
        cdef int size = self.tree.length + 1
        cdef double gain = scores[head * size] - scores[self.tree.heads[word] * size]
        return gain if fabs(gain) < CONSTRAINT_COST else -INFINITY

    cdef void free_leaves(self, int index, const uint8_t* firm) noexcept:
        """Move up the children that a word refuses, unless its tag speaks against its label."""
        cdef int word, head
        for word in range(1, self.tree.length + 1):
            head = self.tree.heads[word]
            while (
                head
                and self.tree.heads[head]
                and (self.is_mark(head) or firm and firm[self.shift + head])
                and self.refuses(head, word)
                and not self.has_wrong_tag(head, self.labels[head])
                and self.gain(index, word, self.tree.heads[head]) > -INFINITY
            ):
                head = self.tree.heads[head]
                self.tree.heads[word] = head

    cdef bint move_marks(self, int index) except -1:
        """Give each mark that crosses another head. Return whether none is left."""
        cdef int word, head, _round
        cdef bint is_clear = False
        self.tree.measure()
        for _round in range(MAX_ROUNDS):
            is_clear = True
            for word in range(1, self.tree.length + 1):
                if self.is_mark(word) and self.tree.crosses(word, self.tree.heads[word]):
                    is_clear, head = False, self.best_head(index, word)
                    if head:
                        self.tree.heads[word] = head
                        self.tree.measure()
            if is_clear:
                break
        return is_clear

    cdef int best_head(self, int index, int word) noexcept:
        """By the arc scores if there are any, and otherwise the nearest to its head in the tree."""
        cdef int head, winner = 0
        cdef double value, best = -INFINITY
        for head in range(1, self.tree.length + 1):
            if self.tree.dominates(word, head):
                continue
            value = self.gain(index, word, head) - TIE * abs(head - word)
            value -= 1e3 * TIE * self.tree.distance(head, self.tree.heads[word])
            value -= ALONE_COST * (self.is_mark(head) or self.refuses(head, word))
            if value > best and not self.tree.crosses(word, head):
                winner, best = head, value
        return winner

    cdef inline bint is_crossing_mark(self, int word, int label) noexcept:
        if not (self.may_cross and self.grammar.projective[label]):
            return False
        return self.tree.crosses(word, self.tree.heads[word])

    cdef inline int count_faults(self, int word, int label) noexcept:
        """How many rules the word would break by itself."""
        return (
            self.is_on_wrong_side(word, label)
            + self.has_wrong_tag(word, label)
            + self.is_crossing_mark(word, label)
        )

    cdef void weigh(self, int word) noexcept:
        """Give each label the score of its best class, less the cost of the word's own faults."""
        cdef int index, label, head = self.tree.heads[word], given = self.labels[word]
        cdef int n_labels = self.grammar.n_labels, width = self.grammar.label_of.size()
        cdef const float* scores = self.scores + <Py_ssize_t>(word - 1) * width
        cdef double* values = &self.values[word * n_labels]
        cdef int* classes = &self.best_classes[word * n_labels]
        self.is_weighed[word] = True
        for label in range(n_labels):
            values[label] = -INFINITY
        for index in range(width if head else 0):
            label = self.grammar.label_of[index]
            if values[label] < scores[index] < INFINITY and label != self.grammar.label_of[0]:
                values[label], classes[label] = scores[index], index
        classes[given] = self.all_classes[self.shift + word]
        values[given] = values[given] + TIE if values[given] > -INFINITY else 0
        for label in range(n_labels if head else 0):
            values[label] -= ALONE_COST * self.count_faults(word, label)
        if self.retaggable.count(self.shift + word) and self.has_wrong_tag(word, given):
            values[given] += ALONE_COST - self.retag_cost

    cdef double choose(self, int word) noexcept:
        """Give the word its best label, and return what that is worth."""
        cdef int label, first = word * self.grammar.n_labels
        cdef double value, best = -INFINITY
        if not self.is_weighed[word]:  # Most words are in no conflict, and never get here.
            self.weigh(word)
        for label in range(self.grammar.n_labels):
            value = self.values[first + label] - PAIR_COST * (self.banned[first + label] > 0)
            if value > best:
                best, self.labels[word] = value, label
        return best

    cdef double impose(self, Ban ban, int step) noexcept:
        """A step of -1 lifts the ban again. Return the change in the total."""
        cdef double before = self.choose(ban.word)
        cdef int label, n_labels = self.grammar.n_labels
        cdef int* banned = &self.banned[ban.word * n_labels]
        if ban.is_head_label:
            for label in range(n_labels):
                banned[label] += step * self.grammar.children[ban.label * n_labels + label]
        else:
            banned[ban.label] += step
        return self.choose(ban.word) - before

    cdef bint find_conflict(self, Branch* found, bint searching) noexcept:
        """Two words whose labels may not stand together. One that keeps a banned label has paid."""
        cdef int word, head, other, n_labels = self.grammar.n_labels
        for word in range(self.tree.length + 1):
            self.last_rival[word] = 0
        for word in range(1, self.tree.length + 1):
            head = self.tree.heads[word]
            if not head or searching and self.has_paid(word):
                continue
            other = 0
            if self.refuses(head, word) and not (searching and self.has_paid(head)):
                other = head
            elif self.grammar.has_rivals[self.labels[word]]:
                other = self.rival_before[word] = self.last_rival[head]
                self.last_rival[head] = word
                while other and not self.grammar.siblings[
                    self.labels[word] * n_labels + self.labels[other]
                ]:
                    other = self.rival_before[other]
            if other:
                found.bans[0] = Ban(word, self.labels[word], False)
                if other == head:
                    found.bans[0] = Ban(word, self.labels[head], True)
                found.bans[1] = Ban(other, self.labels[other], False)
                found.tried = 0
                return True
        return False

    cdef inline bint has_paid(self, int word) noexcept:
        return self.banned[word * self.grammar.n_labels + self.labels[word]] > 0

    cdef int search(self) except -1:
        """Branch and bound, depth first and the cheaper branch first. A ban never raises the
        total, so the total of a branch bounds all that lies under it."""
        cdef vector[Branch] path
        cdef Branch branch
        cdef Branch* last
        cdef double total = 0, best = -INFINITY
        cdef int steps = 0
        while steps < MAX_STEPS:
            steps += best > -INFINITY
            if total > best + TIE:
                if self.find_conflict(&branch, True):
                    self.put_cheaper_first(&branch)
                    path.push_back(branch)
                else:
                    best, self.best_labels = total, self.labels
            while not path.empty():
                last = &path.back()
                if last.tried:
                    total += self.impose(last.bans[last.tried - 1], -1)
                if last.tried < 2:
                    total += self.impose(last.bans[last.tried], 1)
                    last.tried += 1
                    break
                path.pop_back()
            if path.empty():
                break
        return 0

    cdef void put_cheaper_first(self, Branch* branch) noexcept:
        cdef double changes[2]
        cdef int side
        for side in range(2):
            changes[side] = self.impose(branch.bans[side], 1)
            self.impose(branch.bans[side], -1)
        cdef Ban first = branch.bans[0]
        if changes[1] > changes[0]:
            branch.bans[0] = branch.bans[1]
            branch.bans[1] = first
