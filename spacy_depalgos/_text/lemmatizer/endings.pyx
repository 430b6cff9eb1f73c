"""Lemmas that nearly all end alike, as infinitives do in many languages.

A small treebank has no rule for "kommst". But plain text shows that many of its verbs in "en" also
have a form in "st", and it has "kommen".
"""

from .known_words cimport KnownWords

import math
import re
from bisect import bisect_left
from collections import Counter, defaultdict, namedtuple

from .gold import NAME, tag_keys

_MIN_LEMMAS, _MIN_EDITED = 100, 0.5
_MOST_ENDINGS, _MIN_COVERED, _MIN_ENDING_SHARE = 5, 0.85, 0.015
# A suffix inflects an ending if plain text has it on so many of the lemmas with that ending.
_MIN_STEMS, _MIN_STEM_SHARE, _MIN_VOWEL_CHANGES = 4, 0.03, 2
cdef Py_ssize_t LONGEST_SUFFIX = 7, SHORTEST_STEM = 2
_LAST_VOWELS = re.compile(r"([aeiouyà-æè-ïò-öø-ü]{1,3})([^aeiouyà-æè-ïò-öø-ü]{1,5})$")
# What speaks for a candidate, in bits.
_KNOWN, _OTHER_VOWEL, _FOR_EACH_BIT_OF_COUNT = 3, -6, 0.5
# Auxiliaries are too few to show their endings, which are those of verbs.
cdef tuple _VERBS = (tag_keys("", "VERB", "")[0], tag_keys("", "AUX", "")[0])


# Of one part of speech. `endings` are the last two letters of its lemmas. `suffixes` has, for each,
# the endings that it replaces, and how often. `vowels` has, for the last vowel of a form's stem,
# those of its lemma.
Inflection = namedtuple("Inflection", ["endings", "suffixes", "vowels"], module=__name__)


class Endings:
    def __init__(self, parts=()):
        self._parts = {
            pos: Inflection(
                list(map(str, endings)),
                {old: {str(new): float(n) for new, n in suffixes[old].items()} for old in suffixes},
                {old: list(map(str, others)) for old, others in vowels.items()},
            )
            for pos, (endings, suffixes, vowels) in parts
        }

    @classmethod
    def count(cls, seen, words):
        """`words` are those of plain text."""
        pairs = defaultdict(set)
        for entry, lemma in seen:
            if entry.pos not in (0, NAME) and lemma.isalpha() and lemma.islower():
                pairs[entry.pos].add((entry.form.lower(), lemma))
        parts, ordered = [], sorted(words)
        for pos, some in pairs.items():
            lemmas = sorted({lemma for _, lemma in some})
            endings = _common((lemma[-2:] for lemma in lemmas), _MOST_ENDINGS)
            covered = [lemma for lemma in lemmas if lemma[-2:] in endings]
            is_edited = sum(form != lemma for form, lemma in some) >= _MIN_EDITED * len(some)
            if is_edited and len(covered) >= max(_MIN_LEMMAS, _MIN_COVERED * len(lemmas)):
                suffixes = _find_suffixes(covered, ordered)
                parts.append((pos, (endings, suffixes, _find_vowels(some, suffixes))))
        return cls(parts)

    def mend(self, KnownWords lexicon not None, str form not None, pos, str lemma not None):
        """The guessed `lemma` if it is sound, or else the likeliest word that the form suits."""
        cdef tuple kin = _VERBS if pos in _VERBS else (pos,)
        part = self._parts.get(kin[0])
        if part is None:
            return lemma
        if lemma[-2:] in part.endings:
            # Only where the text has the form does it count that it lacks the lemma.
            if lexicon.frequency(lemma) or not lexicon.frequency(form.lower()):
                return lemma
        else:
            # The guess may be another form, as "puede" is for "puedes".
            for key in kin:
                further = lexicon.look_up(lemma, key, key)
                if further and further[-2:] in part.endings:
                    return further
        if _is_lemma(lexicon, lemma, kin):
            return lemma
        return _likeliest(part, lexicon, form.lower(), kin) or lemma

    def to_list(self):
        return list(self._parts.items())


cdef bint _is_lemma(KnownWords lexicon, str word, tuple kin) except -1:
    for pos in kin:
        if lexicon.is_lemma(word, pos):
            return True
    return False


cdef inline Py_ssize_t _first_cut(str form) except -1:
    return max(len(form) - LONGEST_SUFFIX, SHORTEST_STEM)


cdef str _likeliest(part, KnownWords lexicon, str form, tuple kin):
    cdef dict endings, suffixes = part.suffixes
    cdef list stems, scored = []
    cdef Py_ssize_t at
    cdef str word
    for at in range(_first_cut(form), len(form) + 1):
        endings = suffixes.get(form[at:])
        if not endings:
            continue
        stems = [(form[:at], 0)]
        match = _LAST_VOWELS.search(form, 0, at) if part.vowels else None
        for vowel in part.vowels.get(match[1], ()) if match else ():
            stems.append((_with_vowel(match, vowel), _OTHER_VOWEL))
        for stem, cost in stems:
            for ending, score in endings.items():
                word = stem + ending
                bits, is_known = lexicon.frequency(word), _is_lemma(lexicon, word, kin)
                # Plain text alone speaks only for a word that replaces no more than a suffix.
                if is_known or (bits and not cost and at < len(form)):
                    score += cost
                    scored.append((score + _KNOWN * is_known + _FOR_EACH_BIT_OF_COUNT * bits, word))
    return max(scored)[1] if scored else None


def _with_vowel(stem, vowel):
    return stem.string[: stem.start()] + vowel + stem[2]


def _common(texts, most):
    counts = Counter(texts)
    return [text for text, n in counts.most_common(most) if n >= _MIN_ENDING_SHARE * counts.total()]


def _find_suffixes(lemmas, words):
    """With the logarithm of the share of lemmas that have it. Very short stems fit by chance."""
    stems, found = Counter(), Counter()
    for lemma in lemmas:
        for length in (2, 3):
            stem, ending = lemma[:-length], lemma[-length:]
            if len(stem) > SHORTEST_STEM:
                stems[ending] += 1
                forms = words[bisect_left(words, stem) : bisect_left(words, f"{stem}\U0010ffff")]
                found.update((form[len(stem) :], ending) for form in forms)
    suffixes = defaultdict(dict)
    for (suffix, ending), count in found.items():
        is_new = len(ending) == 2 or suffix[:1] != ending[0]
        if is_new and count >= max(_MIN_STEMS, _MIN_STEM_SHARE * stems[ending]):
            suffixes[suffix][ending] = math.log2(count / stems[ending])
    return suffixes


def _find_vowels(pairs, suffixes):
    lemmas = defaultdict(set)
    for form, lemma in pairs:
        if not (own := _LAST_VOWELS.search(lemma[:-2])):
            continue
        for at in range(_first_cut(form), len(form) + 1):
            stem, suffix = form[:at], form[at:]
            other = lemma[-2:] in suffixes.get(suffix, ()) and _LAST_VOWELS.search(stem)
            if other and other[1] != own[1] and _with_vowel(other, own[1]) == lemma[:-2]:
                lemmas[other[1], own[1]].add(lemma)
    vowels = defaultdict(list)
    for (old, new), some in sorted(lemmas.items()):
        if len(some) >= _MIN_VOWEL_CHANGES:
            vowels[old].append(new)
    return vowels
