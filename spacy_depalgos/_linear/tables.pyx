"""A model's weight tables and feature templates, checked and bound for one call of a decoder."""

from .._docs.arrays cimport MAX_OFFSET, address, mix

import numpy as np

LIMITS = {
    "arity": MAX_ARITY,
    "templates": MAX_TEMPLATES,
    "atoms": MAX_ATOMS,
    "width": MAX_WIDTH,
    "row_block": ROW_BLOCK,
    "offset": MAX_OFFSET,
}


cdef class Tables:
    """Named linear tables, from the `TableSource` tuples of learner.py.

    For training, a decoder calls `next_sentence`, gathers a gradient with `Linear.add` and calls
    `step`. Margins are 1, so scores are comparable from one model to the next.
    """

    def __init__(
        self,
        dict sources,
        bint training=False,
        float rate=0,
        bint adaptive=False,
        float dropout=0,
        uint32_t seed=0,
        long long clock=0,
    ):
        if not 0 <= dropout < 1:
            raise ValueError(f"The dropout must be at least 0 and below 1, not {dropout}.")
        self.training, self.rate, self.adaptive, self.dropout = training, rate, adaptive, dropout
        self._random, self.clock = seed, clock
        self._sources = list(sources.values())
        self._positions = {name: position for position, name in enumerate(sources)}
        self._linears.resize(len(sources))
        for position, source in enumerate(self._sources):
            templates = source.templates
            self._reaches.push_back(
                Reach(templates.n_slots, templates.n_values, templates.n_columns)
            )
            _bind_templates(self._linears[position], templates)
            _bind_weights(self._linears[position], source, training)
            self._linears[position].drop_below = <uint32_t>(dropout * 4294967296.0)

    def __contains__(self, name):
        return name in self._positions

    cdef Linear* get(self, str name, Batch batch, int slots, int values, int width) except NULL:
        """The table, if it fits the batch and a context of so many slots and values.

        A `width` of 0 accepts any. A table without slots reads no words, and needs no batch.
        """
        cdef int position = self._positions[name]
        cdef Reach reach = self._reaches[position]
        if reach.slots != slots or reach.values != values:
            raise ValueError(f"The templates of '{name}' were made for another decoder.")
        if slots and (batch is None or reach.columns != batch.n_columns):
            raise ValueError(f"The templates of '{name}' were made for other word attributes.")
        if width and width != self._linears[position].width:
            raise ValueError(f"The table '{name}' must have {width} columns.")
        return &self._linears[position]

    cdef int require_training(self) except -1:
        if not self.training:
            raise ValueError("These tables were opened for prediction, not for training.")
        return 0

    cdef void next_sentence(self) noexcept nogil:
        """Advance the averaging clock and draw new features to drop."""
        self.clock += 1
        self.random()
        for position in range(self._linears.size()):
            self._linears[position].salt = mix(self._random) | 1

    cdef float random(self) noexcept nogil:
        self._random = self._random * 1664525u + 1013904223u
        return (mix(self._random) >> 8) / 16777216.0

    cdef double squared_norm(self) noexcept nogil:
        cdef double total = 0
        for position in range(self._linears.size()):
            total += self._linears[position].squared_norm()
        return total

    cdef void step(self, float size) noexcept nogil:
        """Apply the gathered gradient; `size` is usually `rate`."""
        for position in range(self._linears.size()):
            self._linears[position].step(size, self.clock, self.adaptive)

    def score_contexts(self, str name, Batch batch not None, contexts):
        """Score rows of (sentence index, slots..., values...): float32 [contexts, width]."""
        cdef Linear* linear = _checked(self, name, batch, contexts)
        cdef Sentence sentence
        cdef Features features
        cdef int* row
        scores = np.zeros((len(contexts), self._sources[self._positions[name]].width), "float32")
        for context, out in zip(contexts, scores):
            row = <int*>address(context, "int32", len(context))
            batch.load(row[0], sentence)
            linear.extract(sentence, row + 1, features)
            linear.score_row(features, <float*>address(out, "float32", linear.width))
        return scores

    def learn_contexts(self, str name, Batch batch not None, contexts, amounts):
        """Take one step that raises the scores of `score_contexts` along `amounts`."""
        cdef Linear* linear = _checked(self, name, batch, contexts)
        cdef Sentence sentence
        cdef int* row
        self.require_training()
        for context, changes in zip(contexts, amounts.reshape(len(contexts), linear.width)):
            row = <int*>address(context, "int32", len(context))
            batch.load(row[0], sentence)
            for column in np.flatnonzero(changes):
                linear.add(sentence, row + 1, <int>column, <float>changes[column])
        self.step(self.rate)
        self.next_sentence()


cdef Linear* _checked(Tables tables, str name, Batch batch, contexts) except NULL:
    templates = tables._sources[tables._positions[name]].templates
    if contexts.ndim != 2 or contexts.shape[1] != 1 + templates.n_slots + templates.n_values:
        raise ValueError("A context is a sentence index, the slots and the values.")
    sentences, slots = contexts[:, 0], contexts[:, 1 : 1 + templates.n_slots]
    if ((sentences < 0) | (sentences >= batch.n_sentences)).any():
        raise ValueError("A context names a sentence outside the batch.")
    if ((slots < -MAX_OFFSET - 1) | (slots > batch.lengths[sentences, None])).any():
        raise ValueError("A context names a word outside its sentence.")
    return tables.get(name, batch, templates.n_slots, templates.n_values, 0)


cdef int _bind_templates(Linear& linear, templates) except -1:
    cdef Template feature
    cdef int slot, offset, column, source, atom, arity
    cdef int n_slots = templates.n_slots, n_columns = templates.n_columns
    cdef int n_atoms = len(templates.word_atoms) + len(templates.value_atoms)
    if n_atoms > MAX_ATOMS or len(templates.features) > MAX_TEMPLATES:
        raise ValueError("Too many feature templates.")
    for slot, offset, column in templates.word_atoms:
        if not (0 <= slot < n_slots and abs(offset) <= MAX_OFFSET and 0 <= column < n_columns):
            raise ValueError("A feature template reads outside the sentence.")
        linear.word_atoms.push_back(Atom(slot, offset * n_columns + column))
    for source in templates.value_atoms:
        if not 0 <= source < templates.n_values:
            raise ValueError("A feature template reads an unknown value.")
        linear.value_atoms.push_back(n_slots + source)
    for feature.seed, atoms in templates.features:
        arity = 0
        for atom in atoms:
            if arity == MAX_ARITY or not 0 <= atom < n_atoms:
                raise ValueError("A feature template has too many atoms, or an unknown one.")
            feature.atoms[arity] = atom
            arity += 1
        if arity == 0:
            raise ValueError("A feature template is empty.")
        linear.templates[arity - 1].push_back(feature)
    return 0


cdef int _bind_weights(Linear& linear, source, bint training) except -1:
    cdef int bits = source.bits, width = source.width
    cdef bint wide = 0 < width <= MAX_WIDTH and width % ROW_BLOCK == 0
    if not (1 <= bits <= 30 and (wide or width in (1, 4))):
        raise ValueError(f"No weight table can have {bits} bits and {width} columns.")
    # Rows start at any cell and overlap, so that rarely used columns waste no room.
    cdef Py_ssize_t size = (1 << bits) + width
    linear.bits, linear.width, linear.scale = bits, width, source.scale
    if training:
        linear.weights = <float*>address(source.weights, "float32", size)
        linear.traces = <Trace*>address(source.traces, "float32", 3 * size)
    else:
        linear.packed = <int8_t*>address(source.weights, "int8", size)
    return 0
