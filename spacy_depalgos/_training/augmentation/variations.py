"""Ways of writing that edited prose lacks: contractions, quoted mail, tables, sums and dates."""

import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from random import Random
from string import ascii_lowercase
from typing import ClassVar

from ..._docs.conventions import BEGINS, INSIDE, OUTSIDE
from ..._io.yaml_files import read_checked
from ...treebank.sentence import EMPTY, Row
from ..data.annotated import Annotated
from .case_augmentation import capitalize_terms, write_carelessly
from .drafts import Draft, Word

Variation = Callable[[Draft, Random], bool]

_FIRST_DAY, _DAYS = date(1950, 1, 1), 33_000
_CELLS_PER_ROW = (2, 3, 3, 4, 5)
_ADDRESS_PARTS = (
    ("https://", "https://www.", "http://", "www."),
    ("com", "org", "net", "eu"),
    ("", "/", "/{}", "/{}/", "/{}.html"),
)


@dataclass(frozen=True)
class Conventions:
    """What a language's file of variations lists."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}
    contractions: Mapping[str, str] = field(default_factory=dict)  # of a verb after its subject
    titles: Sequence[str] = ()  # that stand before a person's name, and are no part of it
    currency_codes: Sequence[str] = ()
    date_formats: Sequence[str] = ()  # for strftime, with spaces between the tokens

    @classmethod
    def read(cls, path: Path) -> "Conventions":
        return read_checked(cls, path, has_words=True)


def with_variants(
    items: Iterable[Annotated], careless_share: float, conventions: Conventions | None, seed: int
) -> Iterator[Annotated]:
    """Yield each sentence, and after some of them a copy that is written in another way."""
    random = Random(seed)
    general: list[tuple[float, Variation]] = [(careless_share, write_carelessly)]
    by_entity: dict[str, list[tuple[float, Variation]]] = {}
    if conventions is not None:
        own = _Variations(conventions)
        general += [(0.12, own.contract), (0.015, capitalize_terms), (0.005, _quote)]
        general += [(0.005, _cite), (0.04, own.tabulate), (0.02, _link)]
        by_entity["PERSON"] = [(0.04, own.give_title)]
        by_entity["MONEY"] = [(0.7, own.change_currency)] * 2
        by_entity["DATE"] = [(0.3, own.write_date_in_figures)]
    for item in items:
        yield item
        special = (pair for kind in sorted(item.entity_types) for pair in by_entity.get(kind, ()))
        for share, vary in (*general, *special):
            if random.random() < share and vary(draft := Draft(item), random):
                yield draft.annotated()


def contracted(items: Iterable[Annotated], conventions: Conventions) -> Iterator[Annotated]:
    """Yield a copy of each sentence in which a verb can be contracted."""
    contract, random = _Variations(conventions).contract, Random(0)
    return (draft.annotated() for draft in map(Draft, items) if contract(draft, random))


def _quote(draft: Draft, random: Random) -> bool:
    """With the mark that opens each line of quoted mail."""
    mark, words = random.choice([">", ">", ">>"]), draft.words
    for at in reversed(range(0, len(words), random.randint(6, 14))):
        if words[at].entity[0] != INSIDE:
            draft.insert_mark(at, mark, words[at])
    return True


def _cite(draft: Draft, random: Random) -> bool:
    ends = [span[-1] for span in _entities(draft)] + [draft.words[-1]]
    word = random.choice(ends)
    at = draft.words.index(word) + 1
    mark = draft.insert_mark(
        at, f"[{random.randint(1, random.choice([9, 99]))}]", word.head or word
    )
    mark.spaced, word.spaced = word.spaced, False
    return True


def _link(draft: Draft, random: Random) -> bool:
    """With an address in the place of a name."""
    names = [span[0] for span in _entities(draft) if len(span) == 1]
    if not (names := [word for word in names if word.labels.upos == "PROPN"]):
        return False
    host, page = ("".join(random.choices(ascii_lowercase, k=random.randint(3, 9))) for _ in "ab")
    start, domain, end = map(random.choice, _ADDRESS_PARTS)
    word = random.choice(names)
    word.form, word.entity = f"{start}{host}.{domain}{end.format(page)}", (OUTSIDE, "")
    return True


def _entities(draft: Draft, kind: str = "") -> list[list[Word]]:
    spans: list[list[Word]] = []
    for word in draft.words:
        if word.entity[0] == BEGINS:
            spans.append([word])
        elif word.entity[0] == INSIDE and spans:
            spans[-1].append(word)
    return [span for span in spans if kind in ("", span[0].entity[1])]


def _mark_entity(span: Sequence[Word], kind: str) -> None:
    for at, word in enumerate(span):
        word.entity = INSIDE if at else BEGINS, kind


def _is_currency(form: str) -> bool:
    return len(form) == 1 and unicodedata.category(form) == "Sc"


@cache
def _currency_signs() -> list[str]:
    return list(filter(_is_currency, map(chr, range(sys.maxunicode >> 4))))


class _Variations:
    def __init__(self, conventions: Conventions) -> None:
        self._conventions = conventions
        self._cells: list[list[Word]] = []

    def contract(self, draft: Draft, random: Random) -> bool:
        words = draft.words
        for before, word, after in zip(words, words[1:], words[2:]):
            is_subject = before.labels.deprel.startswith("nsubj") and before.form.isalpha()
            goes_on = after.form[0].isalnum() and word.labels.upos == "AUX"
            if is_subject and goes_on and word.form in self._conventions.contractions:
                word.form, before.spaced = self._conventions.contractions[word.form], False
                return True
        return False

    def tabulate(self, draft: Draft, random: Random) -> bool:
        """Gather entities and nouns, and make a row of a table when there are enough."""
        if not (spans := _entities(draft)):
            return False
        nouns = [w for w in draft.words if w.labels.upos == "NOUN" and w.entity[0] == OUTSIDE]
        if random.random() < 0.3 and nouns:
            nouns[0].form = nouns[0].form.capitalize()
            self._cells.append(nouns[:1])
        self._cells += [span for span in spans[:2] if not span[0].form.islower()]
        if len(self._cells) < random.choice(_CELLS_PER_ROW):
            return False
        row = [word for cell in random.sample(self._cells, len(self._cells)) for word in cell]
        draft.words, self._cells = [Word(w.form, w.labels, entity=w.entity) for w in row], []
        return True

    def give_title(self, draft: Draft, random: Random) -> bool:
        name, titles = random.choice(_entities(draft, "PERSON")), self._conventions.titles
        at = draft.words.index(name[0])
        if not titles or (at and draft.words[at - 1].labels.upos in ("PROPN", "NOUN", "ADJ")):
            return False
        title = random.choice(titles) + ("." if random.random() < 0.3 else "")
        labels = name[0].labels._replace(lemma=title, deprel=name[0].labels.deprel)
        head = name[0].head if name[0].head in name[1:] else None
        draft.words.insert(at, Word(title, labels, head=head))
        return True

    def change_currency(self, draft: Draft, random: Random) -> bool:
        """Another sign or a code, before the amount or after it."""
        words, span = draft.words, random.choice(_entities(draft, "MONEY"))
        at = words.index(span[0])
        at = next(
            (n for n in range(max(at - 1, 0), at + len(span)) if _is_currency(words[n].form)), -1
        )
        if not (0 <= at < len(words) - 1 and words[at + 1].form[0].isdigit()):
            return False
        sign, amount = words[at : at + 2]
        codes = self._conventions.currency_codes
        is_code = bool(codes) and random.random() < 0.4
        sign.form = random.choice(codes if is_code else random.choice([_currency_signs(), "€£¥"]))
        sign.labels, sign.spaced = sign.labels._replace(lemma=sign.form), is_code
        if span[-1] is amount and random.random() < 0.4:
            words[at : at + 2], sign.spaced, amount.spaced = (amount, sign), amount.spaced, True
            _mark_entity([*(word for word in span if word is not sign), sign], "MONEY")
        elif is_code and sign not in span:
            _mark_entity([sign, *span], "MONEY")
        elif not is_code and sign.head is amount and random.random() < 0.4:
            amount.form = sign.form + amount.form  # as a tokenizer leaves a sign that it lacks
            amount.labels = amount.labels._replace(lemma=amount.form)
            draft.remove([sign], amount)
            _mark_entity([word for word in span if word is not sign], "MONEY")
        return True

    def write_date_in_figures(self, draft: Draft, random: Random) -> bool:
        span, formats = random.choice(_entities(draft, "DATE")), self._conventions.date_formats
        tops = [word for word in span if word.head is word or word.head not in span]
        numbers = [word for word in span if word.form.isdigit()]
        if not (formats and len(numbers) == 2 and len(tops) == 1 and len(span) > 2):
            return False
        day = _FIRST_DAY + timedelta(random.randrange(_DAYS))
        *others, last = day.strftime(random.choice(formats)).split()
        top, labels = tops[0], numbers[-1].labels
        draft.remove([word for word in span if word is not top], top)
        top.form, top.labels = last, labels._replace(lemma=last, deprel=top.labels.deprel)
        new = [Word(form, Row("", form, EMPTY), spaced=False) for form in others]
        at = draft.words.index(top)
        draft.words[at:at] = new
        _mark_entity([*new, top], "DATE")
        return True
