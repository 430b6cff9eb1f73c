"""The parts that a tree's score is the sum of, each packed into 64 bits, and their scores."""

from ..._docs.arrays cimport distance_band
from ..dlm.events cimport UNSEEN, Level, event_key, link_siblings

# For each table, its slots and its values.
CONTEXTS = {
    "sibling": (("head", "child", "sibling", "child_first", "sibling_first"), ("side", "gap")),
    "half": (("head", "edge", "beyond"), ("side", "width", "punctuation")),
    "grandchild": (("head", "child", "sibling", "grand"), ("sides", "outermost")),
    "tri_sibling": (("head", "child", "sibling", "earlier"), ("side",)),
    "dlm": (("head", "child"), ("side", "bucket", "distance")),
}

cdef enum:
    CACHE_BITS = 13
    MAX_LEVELS = 16


cdef inline int _kind(Factor factor) noexcept nogil:
    return factor >> 5 * FIELD_BITS + 1


cdef inline int _field(Factor factor, int place) noexcept nogil:
    return <int>(factor >> (4 - place) * FIELD_BITS & (1 << FIELD_BITS) - 1) + NONE


cdef class Factors:
    """Which kinds of factor there are follows from the tables that are open."""

    def __init__(self, ArcScorer arcs not None, Buckets buckets):
        self.arcs, self.buckets = arcs, buckets
        self.siblings = "sibling" in arcs.tables
        self.higher_order = "grandchild" in arcs.tables
        self.dlm_order = 0 if buckets is None else buckets.order
        wanted = {SIBLING: "sibling", HALF: "half"} if self.siblings else {}
        if self.higher_order:
            wanted.update({GRANDCHILD: "grandchild", TRI_SIBLING: "tri_sibling"})
        if self.dlm_order:
            wanted[BUCKET] = "dlm"
        for kind, name in wanted.items():
            slots, values = CONTEXTS[name]
            self.linears[<int>kind] = arcs.tables.get(name, arcs.batch, len(slots), len(values), 1)
        if arcs.batch.lengths.max(initial=0) > LONGEST_SENTENCE:
            raise ValueError(f"A sentence may have at most {<int>LONGEST_SENTENCE} words.")
        self.cache.resize(1 << CACHE_BITS)

    cdef void forget(self) noexcept nogil:
        """Call this for each new sentence."""
        self.sentence += 1

    cdef double score(self, Factor factor) noexcept nogil:
        cdef Remembered* entry = &self.cache[factor * 0x9E3779B97F4A7C15ULL >> 64 - CACHE_BITS]
        if entry.factor == factor and entry.sentence == self.sentence:
            return entry.score
        cdef int context[8]
        cdef Factor buckets[MAX_LEVELS]
        cdef float total = 0
        cdef int level
        if _kind(factor) == FIRST_ORDER:
            return self.arcs.scores[_field(factor, 0) * self.arcs.size + _field(factor, 1)]
        if _kind(factor) == EVENT:
            for level in range(self._look_up(factor, buckets)):
                total += self.score(buckets[level])
        else:
            total = self._describe(factor, context).score(self.arcs.sentence, context)
        entry[0] = Remembered(factor, total, self.sentence)
        return total

    cdef int add(self, Factor factor, float amount) except -1 nogil:
        cdef int context[8]
        cdef Factor buckets[MAX_LEVELS]
        cdef int level
        if _kind(factor) == FIRST_ORDER:
            self.arcs.add(_field(factor, 0), _field(factor, 1), amount)
        elif _kind(factor) == EVENT:
            for level in range(self._look_up(factor, buckets)):
                self.add(buckets[level], amount)
        else:
            self._describe(factor, context).add(self.arcs.sentence, context, 0, amount)
        return 0

    cdef Factor event(self, int head, int child, int first, int second, int third) noexcept nogil:
        first = first if self.dlm_order > 1 else NONE
        second = second if self.dlm_order > 2 else NONE
        third = third if self.dlm_order > 3 else NONE
        return pack(EVENT, head < child, head, child, first, second, third)

    cdef int list_events(self, const int* heads, vector[Factor]& found) except -1 nogil:
        """Append the DLM events of the tree `heads[1..n]`."""
        cdef int child, first, second, third
        self.inner.resize(self.arcs.size)
        link_siblings(heads, self.arcs.size - 1, self.inner.data())
        for child in range(1, self.arcs.size if self.dlm_order else 0):
            first = self.inner[child]
            second = NONE if first == NONE else self.inner[first]
            third = NONE if second == NONE else self.inner[second]
            found.push_back(self.event(heads[child], child, first, second, third))
        return 0

    cdef list describe_events(self, const int* heads):
        """For each word's event: the earlier children, each level's bucket, and its score."""
        cdef vector[Factor] events
        cdef Factor event
        cdef Factor buckets[MAX_LEVELS]
        self.list_events(heads, events)
        return [
            (
                [_field(event, place) for place in (4, 3, 2) if _field(event, place) != NONE],
                [_field(buckets[level], 3) for level in range(self._look_up(event, buckets))],
                self.score(event),
            )
            for event in events
        ]

    cdef int list_all(self, const int* heads, vector[Factor]& found) except -1 nogil:
        """Append every factor of the tree `heads[1..n]`."""
        cdef int head, child, sibling, earlier, edge, word, size = self.arcs.size
        cdef bint right, is_last
        self.list_events(heads, found)
        self.outermost.assign(2 * size, NONE)
        for child in range(size - 1, 0, -1):
            if child < heads[child]:
                self.outermost[2 * heads[child]] = child
            elif self.outermost[2 * heads[child] + 1] == NONE:
                self.outermost[2 * heads[child] + 1] = child
        for child in range(1, size):
            head, sibling, right = heads[child], self.inner[child], heads[child] < child
            found.push_back(pack(FIRST_ORDER, right, head, child, 0, 0, 0))
            if self.siblings and head:
                found.push_back(pack(SIBLING, right, head, child, sibling, 0, 0))
            if self.higher_order and head:
                is_last = self.outermost[2 * head + right] == child
                found.push_back(pack(GRANDCHILD, right, head, child, sibling, heads[head], is_last))
                if sibling != NONE:
                    earlier = self.inner[sibling]
                    found.push_back(pack(TRI_SIBLING, right, head, child, sibling, earlier, 0))
        for word in range(1, size if self.siblings else 0):
            for right in range(2):
                edge = word
                while self.outermost[2 * edge + right] != NONE:
                    edge = self.outermost[2 * edge + right]
                found.push_back(pack(HALF, right, word, edge, 0, 0, 0))
                if self.higher_order and edge == word:
                    found.push_back(pack(GRANDCHILD, right, word, NONE, NONE, heads[word], True))
        return 0

    cdef Linear* _describe(self, Factor factor, int* context) noexcept nogil:
        """Write the slots and values of CONTEXTS, and return the factor's table."""
        cdef int kind = _kind(factor), right = factor >> 5 * FIELD_BITS & 1
        cdef int head = _field(factor, 0), child = _field(factor, 1), sibling = _field(factor, 2)
        cdef int marks
        context[0], context[1], context[2], context[3] = head, child, sibling, _field(factor, 3)
        if kind == SIBLING:
            context[3] = self.arcs.markers[child].first
            context[4] = NONE if sibling == NONE else self.arcs.markers[sibling].first
            context[5] = right
            context[6] = distance_band(child - (head if sibling == NONE else sibling))
        elif kind == HALF:
            marks = self.arcs.punctuation[max(head, child)]
            marks -= self.arcs.punctuation[min(head, child) - 1]
            context[2] = child + 1 if right else child - 1
            context[3], context[4], context[5] = right, distance_band(child - head), min(marks, 3)
        elif kind == GRANDCHILD:
            context[4], context[5] = 2 * (context[3] < head) + right, _field(factor, 4)
        elif kind == TRI_SIBLING:
            context[4] = right
        else:
            context[2], context[3] = right, 4 * _field(factor, 2) + _field(factor, 3)
            context[4] = distance_band(child - head)
        return self.linears[kind]

    cdef int _look_up(self, Factor event, Factor* found) noexcept nogil:
        """Write the event's BUCKET factor for each level of the DLM, and return how many."""
        cdef int children[4]
        cdef int place, bucket, unseen_unit = -1, head = _field(event, 0)
        cdef Level level
        for place in range(4):
            children[place] = _field(event, place + 1)
        for place in range(<int>self.buckets.levels.size()):
            level, bucket = self.buckets.levels[place], UNSEEN
            # A unit's orders rise, and what is unseen stays so with a longer history.
            if level.unit != unseen_unit:
                bucket = self.buckets.get(event_key(self.arcs.sentence, level, head, children))
            if bucket == UNSEEN:
                unseen_unit = level.unit
            found[place] = pack(BUCKET, head < children[0], head, children[0], place, bucket, 0)
        return self.buckets.levels.size()
