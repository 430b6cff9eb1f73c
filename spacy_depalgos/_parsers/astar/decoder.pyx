"""A* search over partial trees that grow from the root, one word at a time (Lin 2008).

Words are attached depth first and left to right, so that each tree is reached in just one way. The
words that can still take children then form a stack, from the newest word down to the root.
"""

from libc.math cimport INFINITY, floor, rint
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, address
from ..._linear.tables cimport Tables
from ..graph.arcs cimport ArcScorer
from ..search.reachable cimport ReachableHeads
from .inside cimport MAX_VALENCES, InsideChart, add_children

import numpy as np

HEURISTICS = ("none", "global", "local", "dynamic", "chart")

cdef enum Heuristic:
    BLIND
    GLOBAL
    LOCAL
    DYNAMIC
    CHART

cdef enum:
    FALLBACK_BEAM = 16
    # Outside costs take memory and time too, so so many of them count as one node.
    OUTSIDE_COSTS_PER_NODE = 32

# Sums of multiples of this are exact. Trees that tie then really tie, and the deeper node goes on.
cdef double COST_UNIT = 2.0 ** -20

cdef struct Node:
    double cost  # g: the links so far, and the valence of the words that have left the stack
    double floors  # the sum of the floors of the unattached words
    int parent  # in the search
    int n_attached
    int word  # the newest word
    int start  # where its subtree begins
    int limit  # its subtree ends before this word
    int below  # the node that attached its head
    int head_valence  # its head's children, up to and including it
    Py_ssize_t outside  # where its outside costs are, once it has been expanded

ctypedef pair[double, long long] Entry


cdef class Search:
    """The trees of one sentence, cheapest first. Words are 1..n. `start` takes:

    links     float64 [context, head, child]
    contexts  int32 [word]: the context of the links that have this word as their grandparent
    valences  float64 [word, number of children]; the last column stands for that many or more
    floors    float64 [word]: for the global heuristic, the cheapest link in the whole model
    """

    cdef InsideChart chart
    cdef ReachableHeads reachable
    cdef vector[double] links
    cdef vector[double] valences
    cdef vector[int] contexts
    cdef vector[double] model_floors
    cdef double shift  # what was taken from the cost of every tree
    cdef int heuristic
    cdef int size
    cdef int n_valences
    cdef bint single_root
    cdef vector[double] relaxed_links
    cdef vector[double] relaxed_scores
    cdef vector[double] floors
    cdef vector[double] outside
    cdef vector[Node] nodes
    cdef vector[int] stack
    cdef priority_queue[Entry] queue
    cdef vector[int] taken  # the nodes that were expanded or returned, in order

    def __init__(self, str heuristic, bint single_root):
        self.heuristic, self.single_root = HEURISTICS.index(heuristic), single_root
        self.chart, self.reachable = InsideChart(), ReachableHeads()

    def start(self, links, contexts, valences, floors):
        cdef int size, n_valences, context
        size, n_valences = valences.shape
        if size < 2 or not 0 < n_valences <= MAX_VALENCES:
            raise ValueError(f"A search needs a word, and 1 to {<int>MAX_VALENCES} valences.")
        cdef int* own_contexts = <int*>address(contexts, "int32", size)
        if not all([0 <= context < len(links) for context in own_contexts[:size]]):
            raise ValueError("A word has a context for which there are no links.")
        _copy(floors, size, self.model_floors)
        _copy(links, len(links) * size * size, self.links)
        _copy(valences, size * n_valences, self.valences)
        self.contexts.assign(own_contexts, own_contexts + size)
        self.size, self.n_valences = size, n_valences
        with nogil:
            self.prepare()

    cdef int start_from_scores(self, const double* scores, int size) except -1 nogil:
        """For a model that scores arcs alone. Its cheapest link is unknown, so that of the
        sentence stands in."""
        cdef int cell
        cdef double cheapest = INFINITY
        self.size, self.n_valences = size, 1
        self.links.resize(size * size)
        for cell in range(size * size):
            self.links[cell] = -scores[cell]
            if cell % size:
                cheapest = min(cheapest, self.links[cell])
        self.model_floors.assign(size, cheapest)
        self.valences.assign(size, 0)
        self.contexts.assign(size, 0)
        return self.prepare()

    cdef int prepare(self) except -1 nogil:
        """Make no cost negative. Each word has one head, so taking the same from all its links
        leaves the order of the trees alone."""
        cdef int word, size = self.size
        cdef size_t cell
        cdef double least = 0
        cdef vector[double] shifts = vector[double](size)
        for cell in range(self.links.size()):
            word = cell % size
            if word:
                shifts[word] = min(shifts[word], floor(self.links[cell]))
                least = min(least, shifts[word])
        self.shift = 0
        for word in range(1, size):
            # Taking each word's own cheapest link would be the local heuristic in disguise.
            if self.heuristic == BLIND or self.heuristic == GLOBAL:
                shifts[word] = least
            self.model_floors[word] = max(self.model_floors[word] - shifts[word], 0)
            self.shift += shifts[word]
        for cell in range(self.links.size()):
            self.links[cell] = _rounded(self.links[cell] - shifts[cell % size])
        for cell in range(self.valences.size()):
            self.valences[cell] = _rounded(self.valences[cell])
        self.relax(self.links.size() > <size_t>size * size)
        self.find_floors()
        return self.restart()

    @property
    def n_nodes(self):
        """How many states have been put on the queue."""
        return self.nodes.size()

    @property
    def finished(self):
        """Whether every tree has been returned."""
        return self.queue.empty()

    def next_tree(self, long long max_nodes):
        """(cost, heads of 1..n), or None if there are no more trees or `max_nodes` are used up."""
        cdef int goal
        with nogil:
            goal = self.next_goal(max_nodes)
        return self.read_tree(goal) if goal else None

    cdef int next_goal(self, long long max_nodes) except -1 nogil:
        """The node that completes the next tree, or 0."""
        while not self.queue.empty():
            if self.nodes[self.first_in_queue()].n_attached == self.size - 1:
                self.taken.push_back(self.pop())
                return self.taken.back()
            if max_nodes <= <long long>max(
                self.nodes.size(), self.outside.size() // OUTSIDE_COSTS_PER_NODE
            ):
                break
            self.expand(self.pop())
        return 0

    def good_trees(self):
        """Start afresh with a beam on the chart heuristic; return its trees, cheapest first."""
        cdef vector[int] beam
        cdef int node
        if not self.size:
            raise ValueError("The search has not been started.")
        self.heuristic = CHART
        with nogil:
            self.restart()
            while True:
                beam.clear()
                while not self.queue.empty():
                    node = self.pop()
                    if beam.size() < FALLBACK_BEAM:
                        beam.push_back(node)
                if beam.empty() or self.nodes[beam[0]].n_attached == self.size - 1:
                    break
                for node in beam:
                    self.expand(node)
        self.taken.insert(self.taken.end(), beam.begin(), beam.end())
        return [self.read_tree(node) for node in beam]

    def follow(self, arcs):
        """Start afresh, and take only the states that add these (head, child) arcs in turn."""
        cdef int first, node = 0
        self.restart()
        for arc in arcs:
            first = self.nodes.size()
            self.expand(node)
            for node in range(first, <int>self.nodes.size()):
                if (self.nodes[self.nodes[node].below].word, self.nodes[node].word) == arc:
                    break
            else:
                raise ValueError("The search can build only projective trees.")
        self.taken.push_back(node)

    def states(self):
        """Those that were taken so far, as (node, its parent, head, child, cost, heuristic)."""
        cdef Node node
        cdef int index
        states = []
        for index in self.taken:
            node = self.nodes[index]
            if index:
                head, estimate = self.nodes[node.below].word, self.estimate(node)
                states.append((index, node.parent, head, node.word, node.cost, estimate))
        return states

    cdef tuple read_tree(self, int node):
        cdef vector[int] heads = vector[int](self.size - 1)
        return self.write_tree(node, heads.data()), heads

    cdef double write_tree(self, int node, int* heads) noexcept nogil:
        """Return its cost."""
        cdef double cost = self.nodes[node].cost + self.least_valences(self.nodes[node])
        while node:
            heads[self.nodes[node].word - 1] = self.nodes[self.nodes[node].below].word
            node = self.nodes[node].parent
        return cost + self.shift

    cdef inline double link(self, int grandparent, int head, int child) noexcept nogil:
        cdef Py_ssize_t context = self.contexts[grandparent]
        return self.links[(context * self.size + head) * self.size + child]

    cdef int relax(self, bint has_contexts) except -1 nogil:
        """Give each link its cost under the best grandparent that would cross nothing."""
        cdef int head, child, other
        cdef double best
        self.relaxed_links.assign(self.size * self.size, INFINITY)
        for head in range(self.size):
            for child in range(1, self.size):
                best = self.link(0, head, child)
                for other in range(1, self.size if has_contexts and head else 0):
                    if not min(head, child) <= other <= max(head, child):
                        best = min(best, self.link(other, head, child))
                if head != child:
                    self.relaxed_links[head * self.size + child] = best
        return 0

    cdef int find_floors(self) except -1 nogil:
        """What each word adds to the estimate while it is unattached."""
        cdef int head, word
        cdef double cheapest
        self.floors.assign(self.size, 0)
        for word in range(1, self.size):
            cheapest = INFINITY
            for head in range(self.size):
                cheapest = min(cheapest, self.relaxed_links[head * self.size + word])
            if self.heuristic == GLOBAL:
                cheapest = min(cheapest, self.model_floors[word] // COST_UNIT * COST_UNIT)
            self.floors[word] = self.least_valence(word, 0)
            if self.heuristic != DYNAMIC:
                self.floors[word] += cheapest
        if self.heuristic == DYNAMIC:
            self.relaxed_scores.clear()
            for cheapest in self.relaxed_links:
                self.relaxed_scores.push_back(-cheapest)
            self.reachable.load(self.relaxed_scores.data(), self.size - 1)
        return 0

    cdef int restart(self) except -1 nogil:
        cdef double least, total = 0
        if self.heuristic == CHART:
            self.chart.fill(
                self.relaxed_links.data(), self.valences.data(), self.size - 1, self.n_valences
            )
        for least in self.floors:
            total += least
        self.nodes.assign(1, Node(0, total, 0, 0, 0, 1, self.size, 0, 0, 0))
        self.outside.clear()
        self.taken.clear()
        self.queue = priority_queue[Entry]()
        self.queue.push(Entry(0, 0))
        return 0

    cdef inline int first_in_queue(self) noexcept nogil:
        return self.queue.top().second & 0x7fffffff

    cdef inline int pop(self) noexcept nogil:
        cdef int node = self.first_in_queue()
        self.queue.pop()
        return node

    cdef int expand(self, int parent) except -1 nogil:
        """Attach a word to the newest word, or close that and attach one further down the stack."""
        cdef int child, end, valence = 0, holder = parent
        cdef Node node, head = self.nodes[parent]
        cdef int front = head.start, n_attached = head.n_attached + 1
        cdef double cost = head.cost, floors = head.floors, total
        self.taken.push_back(parent)
        if self.heuristic == CHART:
            self.fill_outside(parent)
        while head.word or not (self.single_root and parent):
            front += front == head.word
            end = head.word if front < head.word else head.limit
            for child in range(front, end):
                node = Node(
                    cost + self.link(self.nodes[head.below].word, head.word, child),
                    floors - self.floors[child],
                    parent, n_attached, child, front, end, holder,
                    add_children(valence, 1, self.n_valences), 0,
                )
                total = node.cost + self.estimate(node)
                self.queue.push(Entry(-total, <long long>n_attached << 32 | self.nodes.size()))
                self.nodes.push_back(node)
            if front < head.word or not head.word:
                break
            cost += self.valences[head.word * self.n_valences + valence]
            valence, holder = head.head_valence, head.below
            head = self.nodes[holder]
        return 0

    cdef double estimate(self, const Node& node) except -1 nogil:
        """h: a lower bound on the cost of finishing the tree."""
        cdef double after[<int>MAX_VALENCES]
        cdef const Node* cell = &node
        if node.n_attached == self.size - 1:
            return self.least_valences(node)
        if self.heuristic == BLIND:
            return 0
        if self.heuristic == CHART:
            self.cost_after(node.below, node.word, node.limit, node.head_valence, after)
            return self.cost_from(node.start, node.word, after)
        if self.heuristic != DYNAMIC:
            return node.floors + self.least_valences(node)
        self.stack.clear()
        while cell.word:
            self.stack.push_back(cell.word)
            cell = &self.nodes[cell.below]
        if not self.single_root:
            self.stack.push_back(0)
        return node.floors + self.least_valences(node) - self.reachable.best_total(
            node.start, self.stack.data(), self.stack.size(), NULL
        )

    cdef inline double least_valence(self, int word, int valence) noexcept nogil:
        """More children can make a word cheaper, so its present valence is no lower bound."""
        cdef double least = INFINITY
        for valence in range(valence, self.n_valences):
            least = min(least, self.valences[word * self.n_valences + valence])
        return least

    cdef double least_valences(self, const Node& node) noexcept nogil:
        """A bound on the valence costs of the stack's words; exact, if the tree is whole."""
        cdef const Node* cell = &node
        cdef int valence = 0
        cdef double total = 0
        while cell.word:
            if node.n_attached == self.size - 1:
                total += self.valences[cell.word * self.n_valences + valence]
            else:
                total += self.least_valence(cell.word, valence)
            valence, cell = cell.head_valence, &self.nodes[cell.below]
        return total

    cdef inline double* outside_costs(self, int node, int front) noexcept nogil:
        """For each valence of the node's word: the cost of all that is left from `front` on."""
        cdef Node* owner = &self.nodes[node]
        return &self.outside[owner.outside + (front - owner.start) * self.n_valences]

    cdef int fill_outside(self, int index) except -1 nogil:
        cdef Node node = self.nodes[index]
        cdef int valences = self.n_valences, grandparent = self.nodes[node.below].word
        cdef int child, front, end, valence
        cdef double after[<int>MAX_VALENCES]
        cdef double* costs
        cdef double link
        self.nodes[index].outside = self.outside.size()
        self.outside.insert(self.outside.end(), (node.limit - node.start + 1) * valences, INFINITY)
        for valence in range(valences):
            if not node.word:
                self.outside_costs(index, node.limit)[valence] = 0
                continue
            for front in range(node.word + 1, node.limit + 1):
                self.outside_costs(index, front)[valence] = (
                    self.valences[node.word * valences + valence]
                    + self.outside_costs(node.below, front)[node.head_valence]
                )
        if self.single_root and not node.word:
            return 0
        # Right to left, so that the costs of what follows a child are final when it is tried.
        for child in range(node.limit - 1, node.start - 1, -1):
            link = self.link(grandparent, node.word, child)
            end = node.word if child < node.word else node.limit
            for valence in range(valences):
                if child == node.word:
                    costs = self.outside_costs(index, child) + valence
                    costs[0] = costs[valences]
                    continue
                self.cost_after(index, child, end, add_children(valence, 1, valences), after)
                for front in range(node.start if child < node.word else node.word + 1, child + 1):
                    costs = self.outside_costs(index, front) + valence
                    costs[0] = min(costs[0], link + self.cost_from(front, child, after))
        return 0

    cdef inline void cost_after(
        self, int head_node, int child, int end, int head_valence, double* after
    ) noexcept nogil:
        """For each number of left children: the child's right half, and all that follows it."""
        cdef int edge, lefts
        cdef const double* half
        cdef double rest
        for lefts in range(self.n_valences):
            after[lefts] = INFINITY
        for edge in range(child, end):
            half = &self.chart.closed_halves[(child * self.size + edge) * self.n_valences]
            rest = self.outside_costs(head_node, edge + 1)[head_valence]
            for lefts in range(self.n_valences):
                after[lefts] = min(after[lefts], half[lefts] + rest)

    cdef inline double cost_from(self, int front, int child, const double* after) noexcept nogil:
        cdef const double* half = &self.chart.halves[(child * self.size + front) * self.n_valences]
        cdef double best = INFINITY
        cdef int lefts
        for lefts in range(self.n_valences):
            best = min(best, half[lefts] + after[lefts])
        return best


def search_batch(
    Search search not None,
    Tables tables not None,
    Batch batch not None,
    double threshold,
    long long max_nodes,
):
    """Score each sentence's arcs and find its best tree, all without the GIL. Return the heads,
    and for each sentence the cost and the nodes, which are 0 where `max_nodes` were too few."""
    cdef ArcScorer scorer = ArcScorer(tables, batch, threshold, True)
    cdef int index, goal, count = batch.n_sentences
    heads, costs = np.zeros(batch.n_words, np.int32), np.zeros(count)
    nodes = np.zeros(count, np.int32)
    cdef int* tree = <int*>address(heads, "int32", batch.n_words)
    cdef double* cost = <double*>address(costs, "float64", count)
    cdef int* n_nodes = <int*>address(nodes, "int32", count)
    with nogil:
        for index in range(count):
            scorer.score(index, NULL)
            search.start_from_scores(scorer.scores.data(), scorer.size)
            goal = search.next_goal(max_nodes)
            if goal:
                cost[index], n_nodes[index] = search.write_tree(goal, tree), search.nodes.size()
            tree += scorer.size - 1
    return heads, costs, nodes


cdef int _copy(array, Py_ssize_t size, vector[double]& target) except -1:
    cdef double* values = <double*>address(array, "float64", size)
    target.assign(values, values + size)
    return 0


cdef inline double _rounded(double cost) noexcept nogil:
    return rint(cost / COST_UNIT) * COST_UNIT
