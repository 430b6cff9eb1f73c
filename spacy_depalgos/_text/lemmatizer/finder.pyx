"""One word's lemma, by its form and tags: from the lexicon, or else guessed."""

from libc.stdint cimport uint32_t

from ..._linear.tables cimport Tables
from .keys cimport text_key
from .known_words cimport KnownWords

from ..._docs.typography import composed
from . import gold
from .slips import mend_slip
from .spelling import without_loose_finals
from .tokens import Doubt

cdef uint32_t NAME = gold.NAME, NOUN = gold.NOUN


cdef class Rivals:
    """What ambiguity.py knows of the other lemmas that a word may have."""

    cdef public dict _rivals, _keys
    cdef public frozenset _cues

    cpdef doubt(self, KnownWords lexicon, str form, uint32_t pos, str lemma):
        """What else the word's lemma may be, or None."""
        cdef str lower = form.lower()
        rivals = self._rivals.get((lower, pos), ())
        if lemma in rivals:
            return Doubt(lemma, None, rivals, self._keys[lower, pos], text_key(lower))
        if self._cues and pos and form == lower != lemma and lemma.islower():
            return Doubt(lemma, lower, (), (), 0) if lexicon.is_lemma(lower, pos) else None
        return None


cdef class LemmaFinder:
    """`read` gives the spelling that a form is read in, and `letters` those that it changes."""

    cdef KnownWords lexicon
    cdef Rivals rivals
    cdef object spelling, endings, read, kept_marks, as_listed
    cdef dict letters, tags_by_keys
    cdef bint keeps_typography, joins_nouns, mends_slips, splits_syllables

    def __init__(self, lexicon, rivals, spelling, endings, read, letters, keeps_typography):
        self.lexicon, self.rivals, self.spelling, self.endings = lexicon, rivals, spelling, endings
        self.read, self.letters, self.keeps_typography = read, dict(letters), keeps_typography
        self.kept_marks, self.as_listed = spelling.kept_marks, spelling.as_listed
        self.joins_nouns, self.mends_slips = spelling.joins_nouns, spelling.mends_slips
        self.splits_syllables, self.tags_by_keys = spelling.splits_syllables, {}

    def __reduce__(self):
        parts = self.lexicon, self.rivals, self.spelling, self.endings
        return LemmaFinder, (*parts, self.read, self.letters, self.keeps_typography)

    def __call__(self, Tables tables not None, strings, orth, tuple keys not None, bint opening):
        """As `LemmaCache.look_up` wants it."""
        cdef str form = strings[orth]
        if form.isspace():
            return ""
        if form in self.kept_marks:
            return None
        described = self.tags_by_keys.get(keys)
        if described is None:
            tags = [strings[key] for key in keys]
            described = self.tags_by_keys[keys] = (*gold.tag_keys(*tags), gold.is_odd(tags[2]))
        cdef uint32_t pos, tag
        cdef bint is_marked
        pos, tag, is_marked = described
        cdef str word = self.read(form)
        cdef str lemma = self.lexicon.look_up(word, pos, tag)
        lemma = lemma or self.guess(tables, word, pos, tag, opening)
        if self.rivals is not None and not is_marked:
            doubt = self.rivals.doubt(self.lexicon, word, pos, lemma)
            if doubt is not None:
                return doubt
        if lemma == form or (lemma == word and self.keeps_form(form)):
            return None
        lemma = composed(lemma)
        return without_loose_finals(lemma) if self.splits_syllables else lemma

    cdef bint keeps_form(self, str form) except -1:
        """Whether a word that is its own lemma stays as it is written. A script without capitals
        has other letters only in another standard of writing, which its lemmas should follow."""
        if self.letters and not self.letters.keys().isdisjoint(form):
            return form.lower() == form.upper()
        return self.keeps_typography

    cdef str guess(self, Tables tables, str form, uint32_t pos, uint32_t tag, bint opening):
        """The lemma of a form that the treebank lacks, at least with this POS."""
        cdef KnownWords lexicon = self.lexicon
        cdef str word, lemma = lexicon.only_listed(form, pos) if pos in self.as_listed else None
        if lemma:
            return lemma
        cdef Py_ssize_t at = lexicon.last_part(form) if self.joins_nouns and pos == NOUN else 0
        if at:
            first, last = form[:at], form[at:]
            word = last.capitalize() if first.istitle() else last
            lemma = lexicon.look_up(word, pos, tag) or lexicon.choose(tables, word, pos, tag, False)
            return first + (lemma if last[0].isupper() else lemma.lower())
        lemma = self.spelling.of_number(form) if "," in form else None
        lemma = lemma or lexicon.choose(tables, form, pos, tag, opening)
        if pos == NAME:
            return self.spelling.of_name(form, lemma)
        word = mend_slip(lexicon, form) if self.mends_slips and not lexicon.is_word(lemma) else None
        if word:
            lemma = lexicon.look_up(word, pos, tag)
            return lemma or lexicon.choose(tables, word, pos, tag, opening)
        return self.endings.mend(lexicon, form, pos, lemma)
