"""The deterministic parser of Wu, Yang and Lin (2007), after Yamada and Matsumoto (2003).

It keeps the words that have no head yet in a list, and two pointers to adjacent words of that
list: the focus (`a` in templates) and the next word (`b`).
"""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport (
    NONE,
    POS,
    Batch,
    Sentence,
    Trees,
    address,
    distance_band,
    is_punctuation,
    tag_bits,
)
from ..._linear.tables cimport Features, Linear, Tables
from ..search.arc_probabilities cimport ArcProbabilities, Ties, log_probability

import numpy as np

ACTIONS = ("SHIFT", "LEFT", "RIGHT", "WAIT-LEFT")
SLOTS = (
    "a", "b", "a1", "a2", "b1", "b2", "b3",
    "al", "al2", "ar", "ar2", "arl", "astart",
    "bl", "bl2", "br", "br2", "brl", "bstart",
)
VALUES = (
    "alefts", "arights", "altags", "artags", "await",
    "blefts", "brights", "bltags", "brtags", "bwait",
    "distance", "gap", "commas",
)
MARKS = ("neighbour", "neighbour_odds", "root", "root_odds")

cdef enum Action:
    SHIFT
    LEFT  # the focus heads the next word
    RIGHT  # the next word heads the focus
    WAIT_LEFT
    N_ACTIONS

cdef enum:
    N_SLOTS = 19
    N_VALUES = 13

cdef struct Side:
    int outermost
    int second
    int count
    uint32_t tags

cdef struct Node:
    int before  # its neighbours in the list, or 0 at either end
    int after
    int start
    int punctuation  # how much of it there is up to this word
    int waits_for  # the focus at which WAIT-LEFT passed over this word
    Side left
    Side right


cdef class _WordList:
    """The parser's state, and its oracle."""

    cdef Sentence sentence
    cdef bint step_back
    cdef vector[Node] nodes  # node 0 joins the two ends of the list
    cdef vector[int] heads
    cdef int focus
    cdef int n_passes
    cdef const int* gold  # from word 1 on
    cdef vector[int] missing_children

    cdef int start(self) except -1 nogil:
        cdef int word, length = self.sentence.length, punctuation = 0
        cdef Side empty = Side(NONE, NONE, 0, 0)
        self.nodes.assign(1, Node(length, 1, 0, 0, 0, empty, empty))
        for word in range(1, length + 1):
            punctuation += is_punctuation(self.sentence, word)
            self.nodes.push_back(Node(word - 1, word + 1, word, punctuation, 0, empty, empty))
        self.nodes[length].after = 0
        self.heads.assign(length + 1, 0)
        self.focus = self.n_passes = 1
        return 0

    cdef inline bint is_final(self) noexcept nogil:
        return self.nodes[0].after == self.nodes[0].before

    cdef bint apply(self, int action) noexcept nogil:
        """Return whether this ended a pass and began another."""
        cdef int focus = self.focus, next = self.nodes[focus].after
        cdef int before = self.nodes[focus].before
        if action == LEFT:
            self.attach(focus, next)
        elif action == RIGHT:
            self.attach(next, focus)
            self.focus = next
        else:
            self.nodes[next].waits_for = focus if action == WAIT_LEFT else 0
            self.focus = next
        if self.step_back and before and (action == LEFT or action == RIGHT):
            self.focus = before
        if self.nodes[self.focus].after or self.is_final():
            return False
        self.focus = self.nodes[0].after
        self.n_passes += 1
        return True

    cdef void attach(self, int head, int child) noexcept nogil:
        cdef Node* node = &self.nodes[child]
        cdef Side* side = &self.nodes[head].left if child < head else &self.nodes[head].right
        side.second, side.outermost = side.outermost, child
        side.count += 1
        side.tags |= tag_bits(self.sentence.get(child, POS))
        self.nodes[head].start = min(self.nodes[head].start, node.start)
        self.nodes[node.before].after, self.nodes[node.after].before = node.after, node.before
        self.heads[child] = head

    cdef void describe(self, int* context) noexcept nogil:
        """Fill in SLOTS and VALUES."""
        cdef const Node* nodes = self.nodes.data()
        cdef int focus = self.focus, next = nodes[focus].after, word = focus, slot
        cdef int* values = context + N_SLOTS
        context[0], context[1] = focus, next
        for slot in range(2, 4):
            word = nodes[word].before if word else 0
            context[slot] = word
        word = next
        for slot in range(4, 7):
            word = nodes[word].after if word else 0
            context[slot] = word if word else NONE
        self.describe_tree(focus, context + 7, values)
        self.describe_tree(next, context + 13, values + 5)
        values[10] = distance_band(next - focus)
        values[11] = distance_band(nodes[next].after - next) if nodes[next].after else 0
        values[12] = min(nodes[next].punctuation - nodes[focus].punctuation, 3)

    cdef inline void describe_tree(self, int word, int* slots, int* values) noexcept nogil:
        cdef const Node* node = &self.nodes[word]
        slots[0], slots[1] = node.left.outermost, node.left.second
        slots[2], slots[3] = node.right.outermost, node.right.second
        slots[4] = self.nodes[node.right.outermost].left.outermost if node.right.count else NONE
        slots[5] = node.start
        values[0], values[1] = node.left.count, node.right.count
        values[2], values[3] = node.left.tags, node.right.tags
        values[4] = node.waits_for != 0 and node.waits_for == node.before

    cdef int read_tree(self, const int* heads) except -1 nogil:
        cdef int word
        self.gold = heads
        self.missing_children.assign(self.sentence.length + 1, 0)
        for word in range(self.sentence.length):
            self.missing_children[heads[word]] += 1
        return self.start()

    cdef int gold_action(self) except -1 nogil:
        """The oracle's action, which the caller must then apply."""
        cdef int focus = self.focus, next = self.nodes[focus].after
        # Each pass over a projective tree attaches a word.
        if self.n_passes > self.sentence.length:
            raise ValueError("The step-back parser can only learn from projective trees.")
        if self.gold[next - 1] == focus:
            if self.missing_children[next]:
                return WAIT_LEFT
            self.missing_children[focus] -= 1
            return LEFT
        if self.gold[focus - 1] == next and not self.missing_children[focus]:
            self.missing_children[next] -= 1
            return RIGHT
        return SHIFT


cdef class _Parser(_WordList):
    cdef Tables tables
    cdef Linear* linear
    cdef Features features
    cdef float scores[<int>N_ACTIONS]
    cdef ArcProbabilities arcs  # a network's, if the parser is stacked on one
    cdef list steps  # only for a trace

    def __init__(self, Tables tables not None, Batch batch not None, bint step_back, bint stacked):
        self.tables, self.step_back = tables, step_back
        self.linear = tables.get("action", batch, N_SLOTS, N_VALUES, N_ACTIONS)
        if stacked:
            batch.require_biases()
            self.arcs = ArcProbabilities()

    cdef int load(self, Batch batch, int index) except -1 nogil:
        batch.load(index, self.sentence)
        return 0 if self.arcs is None else self.arcs.load(self.sentence)

    cdef void score(self) noexcept nogil:
        cdef int context[N_SLOTS + N_VALUES]
        self.describe(context)
        self.linear.extract(self.sentence, context, self.features)
        self.linear.score_row(self.features, self.scores)
        if self.arcs is not None:
            self.add_network_scores(context[0], context[1])
        else:
            self.scores[<int>LEFT] += self.sentence.arc_bias(context[0], context[1])
            self.scores[<int>RIGHT] += self.sentence.arc_bias(context[1], context[0])

    cdef void add_network_scores(self, int focus, int next) noexcept nogil:
        """Each action's log probability of being the oracle's, given the words of the list."""
        cdef Ties of_focus = Ties(self.arcs.arc(0, focus), 1)
        cdef Ties of_next = Ties(self.arcs.arc(0, next), 1)
        cdef int word = self.nodes[0].after
        while word:
            if word != focus and word != next:
                self.arcs.tie(of_focus, focus, word)
                self.arcs.tie(of_next, next, word)
            word = self.nodes[word].after
        cdef float left = self.arcs.arc(focus, next), right = self.arcs.arc(next, focus)
        left /= left + of_next.head
        right *= of_focus.childless / (right + of_focus.head)
        self.scores[<int>LEFT] += log_probability(left * of_next.childless)
        self.scores[<int>WAIT_LEFT] += log_probability(left * (1 - of_next.childless))
        self.scores[<int>RIGHT] += log_probability(right)
        self.scores[<int>SHIFT] += log_probability(1 - left - right)

    cdef int record(self, int action, bint is_forced) except -1 with gil:
        self.score()
        self.steps.append((action, self.focus, self.n_passes - is_forced, is_forced, self.scores))
        return 0

    cdef inline int better(self, int action, int other) noexcept nogil:
        return other if self.scores[other] > self.scores[action] else action

    cdef int parse(self, int index, Trees trees) except -1 nogil:
        """Add the tree to `trees` and return the number of actions."""
        cdef int move, attachment, action, count = 0, best_focus = 1, best_attachment = LEFT
        cdef float lead, best_lead = -INFINITY
        cdef bint attached = False
        cdef double total = 0
        self.start()
        while not self.is_final():
            self.score()
            move, attachment = self.better(SHIFT, WAIT_LEFT), self.better(LEFT, RIGHT)
            action = self.better(move, attachment)
            lead = self.scores[attachment] - self.scores[move]
            if not lead < best_lead:
                best_lead, best_focus, best_attachment = lead, self.focus, attachment
            attached |= action == attachment
            total += self.scores[action]
            count += 1
            if self.steps is not None:
                self.record(action, False)
            if self.apply(action):
                if not attached:
                    # The source would stop here with a forest.
                    self.focus = best_focus
                    if self.steps is not None:
                        self.record(best_attachment, True)
                    self.apply(best_attachment)
                    self.focus = self.nodes[0].after
                    count += 1
                attached, best_lead = False, -INFINITY
        trees.add(index, self.sentence.first, self.sentence.length, self.heads.data(), total)
        return count

    cdef int train(self) except -1 nogil:
        """Take a hinge-loss step for each action that lacks a margin; count the wrong ones."""
        cdef int gold, move, rival, errors = 0
        while not self.is_final():
            gold = self.gold_action()
            self.score()
            move = self.better(SHIFT, WAIT_LEFT)
            errors += self.better(move, self.better(LEFT, RIGHT)) != gold
            self.scores[gold] -= 1
            rival = self.better(self.better(SHIFT, WAIT_LEFT), self.better(LEFT, RIGHT))
            if rival != gold:
                self.linear.add(self.features, gold, 1)
                self.linear.add(self.features, rival, -1)
                self.tables.step(self.tables.rate)
            # Later steps see the parser's own WAIT-LEFT, or they would learn to trust it blindly.
            self.apply(gold if gold == LEFT or gold == RIGHT else move)
        return errors


def parse(Tables tables, Batch batch, int k, bint step_back, bint stacked=False):
    """Return the `Trees`, one for each sentence, and the number of actions that built each."""
    cdef _Parser parser = _Parser(tables, batch, step_back, stacked)
    cdef Trees trees = Trees(batch, k)
    actions = np.zeros(batch.n_sentences, "int32")
    cdef int* counts = <int*>address(actions, "int32", batch.n_sentences)
    cdef int index
    with nogil:
        for index in range(batch.n_sentences):
            parser.load(batch, index)
            counts[index] = parser.parse(index, trees)
    return trees, actions


def trace(Tables tables, Batch batch, gold, bint step_back, bint stacked):
    """The actions that build the first sentence's tree, or else its `gold` heads, each as (action,
    focus, pass, whether it was forced, the scores of all four)."""
    cdef _Parser parser = _Parser(tables, batch, step_back, stacked)
    parser.load(batch, 0)
    parser.steps = []
    if gold is None:
        parser.parse(0, Trees(batch, 1))
        return parser.steps
    parser.read_tree(batch.checked_trees(gold))
    while not parser.is_final():
        action = parser.gold_action()
        parser.record(action, False)
        parser.apply(action)
    return parser.steps


def train(Tables tables, Batch batch, heads, bint step_back, bint stacked=False):
    """Learn from one pass over projective trees. Return the number of wrong actions."""
    cdef _Parser parser = _Parser(tables, batch, step_back, stacked)
    cdef const int* gold = batch.checked_trees(heads)
    tables.require_training()
    cdef int index, loss = 0
    with nogil:
        for index in range(batch.n_sentences):
            parser.load(batch, index)
            parser.read_tree(gold + parser.sentence.first)
            tables.next_sentence()
            loss += parser.train()
    return loss


def follow_oracle(Batch batch not None, heads, bint step_back):
    """For each sentence: the oracle's actions, its number of passes and the heads that it built."""
    cdef _WordList words = _WordList()
    cdef const int* gold = batch.checked_trees(heads)
    cdef int index, action
    words.step_back = step_back
    derivations = []
    for index in range(batch.n_sentences):
        batch.load(index, words.sentence)
        words.read_tree(gold + words.sentence.first)
        actions = []
        while not words.is_final():
            action = words.gold_action()
            words.apply(action)
            actions.append(ACTIONS[action])
        derivations.append((actions, words.n_passes, list(words.heads)[1:]))
    return derivations
