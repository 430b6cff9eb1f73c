"""The questions that a `Lexicon` answers. lexicon.py says what its tables hold, and fills them."""

from .keys cimport ANY_CLASS_BIT, BETWEEN_SEEDS, FREQUENCY_BITS, LOWER, part_key, recase, text_key

from .gold import NAME

# Seeds must be far apart: "Town" with the seed 1 has the key of "sown" with 0. Only a lexicon that
# backs off still uses 1, as it was saved.
UNTAGGED, COMMON_FORM, ANY_TAG = 0, 1, BETWEEN_SEEDS

cdef Py_ssize_t SHORTEST_PART = 3  # of a compound
cdef dict CLASSES = {
    text_key(pos, 2): ANY_CLASS_BIT << shift
    for pos, shift in {"NOUN": 1, "PROPN": 1, "VERB": 2, "AUX": 2, "ADJ": 3, "ADV": 4}.items()
}


cpdef int word_class(uint32_t pos) except -1:
    """The bit that a lexicon's entries have for the coarse tag with this key."""
    return CLASSES.get(pos, ANY_CLASS_BIT)


cdef class KnownWords:
    cpdef bint _is_ordinary(self, str form) except -1:
        return self._forms.get(text_key(form, UNTAGGED)) >= 0

    cpdef bint _is_entered(self, str text) except -1:
        return self._words.get(text_key(text), 0) > FREQUENCY_BITS

    cpdef bint is_word(self, str text) except -1:
        """Whether a given lexicon has it as a lemma, or plain text has it more than a few times."""
        return self._words.get(text_key(text), 0) > 1

    cpdef int frequency(self, str text) except -1:
        """The binary logarithm of its count in the plain text."""
        return self._words.get(text_key(text), 0) & FREQUENCY_BITS

    cpdef bint is_lemma(self, str text, uint32_t pos) except -1:
        cdef uint32_t key = text_key(text)
        return self._words.get(key, 0) & word_class(pos) != 0 or self._lemmas.get(key ^ pos) > 0

    cpdef str only_listed(self, str form, uint32_t pos):
        """The one lemma that a given lexicon has for a word without capitals."""
        return self._chooser.only_listed(form, word_class(pos)) if form.islower() else None

    cpdef Py_ssize_t last_part(self, str form) except -1:
        """Where the longest word starts that ends this one, if a given lexicon lacks the whole."""
        cdef str lower = recase(form, LOWER)
        cdef Py_ssize_t start
        cdef uint32_t key
        for start in range(len(lower) - SHORTEST_PART):
            if not 0 < start < SHORTEST_PART:
                key = part_key(0, lower, start, len(lower))
                if self._listed.get(key) >= 0 or self._words.get(key, 0) > FREQUENCY_BITS:
                    return start
        return 0

    cpdef str look_up(self, str form, uint32_t pos, uint32_t tag):
        """The lemma of a form that is known with these tags."""
        if pos == NAME and tag in self._base_tags:
            # The town of Tours is not the plural name that the treebank has.
            return self._find(form, tag, ANY_TAG)
        if not tag:
            pos = tag = UNTAGGED
        found = self._find(form, tag, pos)
        if not self.backs_off:
            return found or self._chooser.look_up(form, ANY_TAG)
        found = found or self._find(recase(form, LOWER), tag, pos)
        return found or (self._chooser.look_up(form, COMMON_FORM) if tag else None)

    cdef str _find(self, str form, uint32_t seed, uint32_t other):
        return self._chooser.look_up(form, seed) or self._chooser.look_up(form, other)

    cpdef str choose(
        self,
        Tables tables,
        str form,
        uint32_t pos,
        uint32_t tag,
        bint opening,
        str gold=None,
        uint32_t gold_pos=0,
    ):
        """The model's lemma. It learns from a `gold` one, given the word's true POS."""
        cdef bint is_base = tag in self._base_tags and (pos == NAME or self._is_base(form.lower()))
        cdef bint takes_hints = not self.backs_off
        return self._chooser.choose(
            tables, form, pos, tag, word_class(pos), opening, takes_hints, is_base, gold, gold_pos
        )

    cdef bint _is_base(self, str lower) except -1:
        cdef bint is_inflected = self._listed.get(text_key(lower)) >= 0 or self._is_ordinary(lower)
        return self._is_entered(lower) or (self.is_word(lower) and not is_inflected)
