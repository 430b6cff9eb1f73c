"""The features of a verb's forms, from a dictionary that has only their lemmas.

A row of a conjugation table has the endings that share a stem. It holds for any stem with which the
dictionary has all of them, so the table need not say how stems change.
"""

from collections.abc import Container, Iterable
from typing import NamedTuple

from .grammar import Grammar

Forms = dict[str, list[str]]  # each with its possible FEATS

# A word is a verb if so many of its forms fit the table.
_MIN_FORMS = 6


class _Row(NamedTuple):
    infinitives: tuple[str, ...]  # their endings
    cells: list[tuple[list[str], list[str]]]


class Conjugator:
    def __init__(self, grammar: Grammar, words: Container[str]) -> None:
        """`words` are all the forms of the dictionary."""

        def parse(rows: Iterable[str]) -> list[_Row]:
            parts = (row.partition(":") for row in rows)
            return [_Row(tuple(ends.split()), grammar.cells(cells)) for ends, _, cells in parts]

        self._rows, self._strong = parse(grammar.conjugations), parse(grammar.strong)
        self._irregular = {verb: grammar.cells(row) for verb, row in grammar.irregular.items()}
        self._words = words
        self.infinitives = tuple({ending for row in self._rows for ending in row.infinitives})

    def analyse(self, verb: str, forms: set[str]) -> Forms:
        """`forms` are those that the dictionary has under this lemma. It may have others under
        another. Return nothing if the word is no verb."""
        found: Forms = {}
        stems = set[str]()
        rows = [row for row in self._rows if verb.endswith(row.infinitives)]
        for row in rows:
            stem = verb.removesuffix(next(filter(verb.endswith, row.infinitives)))
            if (filled := self._fill(row, stem)) and (stem in stems or _is_own(filled, forms)):
                _add(found, filled)
                stems.add(stem)
        listed = {f: feats for some, feats in self._irregular.get(verb, ()) for f in some}
        found |= listed
        for row in (*(row for row in self._strong if verb.endswith(row.infinitives)), *rows):
            # One ending alone would fit by chance.
            left = forms - found.keys() if len(row.cells) > 1 else ()
            endings = row.cells[0][0]
            new = {form.removesuffix(e) for form in left for e in endings if form.endswith(e)}
            for stem in sorted(stems | new):
                filled = self._fill(row, stem)
                is_new = 2 * len(filled.keys() - found.keys()) >= len(filled) > 0
                if is_new and (_is_own(filled, forms) or (stem in stems and len(filled) <= 2)):
                    _add(found, filled)
                    stems.add(stem)
        return found | listed if listed or len(forms & found.keys()) >= _MIN_FORMS else {}

    def _fill(self, row: _Row, stem: str) -> Forms:
        """Return nothing unless the dictionary has a form for each cell."""
        filled: Forms = {}
        for endings, features in row.cells:
            if not (stem and (forms := [stem + e for e in endings if stem + e in self._words])):
                return {}
            _add(filled, dict.fromkeys(forms, features))
        return filled


def _is_own(filled: Forms, own: set[str]) -> bool:
    """Some of a verb's forms are listed under other words that are spelled alike."""
    return 3 * len(own & filled.keys()) >= len(filled)


def _add(found: Forms, more: Forms) -> None:
    for form, features in more.items():
        found[form] = list(dict.fromkeys([*found.get(form, ()), *features]))
