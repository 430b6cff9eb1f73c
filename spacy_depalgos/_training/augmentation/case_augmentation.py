"""Sentences with other capitals. Each function changes a draft, and returns whether it could."""

from random import Random

from .drafts import Draft

_LONGEST_CARELESS = 25
_ENDINGS = frozenset(".?!")
_TERM_TAGS, _TERM_SHARE = ("NOUN", "PRON"), 0.3


def write_carelessly(draft: Draft, random: Random) -> bool:
    """Without capitals, commas and the last mark, as in a search box, a chat or a transcript."""
    words = draft.words
    if not 1 < len(words) <= _LONGEST_CARELESS:
        return False
    marks = [word for word in words[1:] if word.form == "," and word.spaced]
    marks += [words[-1]] if _ENDINGS.issuperset(words[-1].form) else []
    heads = {word.head for word in words}
    draft.remove([mark for mark in marks if mark not in heads and random.random() < 0.8])
    for word in words:
        word.form = word.form.lower()
    return True


def capitalize_terms(draft: Draft, random: Random) -> bool:
    """As contracts write the terms that they define."""
    terms = [w for w in draft.words if w.labels.upos in _TERM_TAGS and w.form.islower()]
    terms = [word for word in terms if not word.entity[1] and random.random() < _TERM_SHARE]
    for word in terms:
        word.form = word.form.capitalize()
    return bool(terms)
