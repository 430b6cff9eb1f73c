"""A language's grammar file. docs/grammars.md explains its keys."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from ..._io.yaml_files import read_checked

# As in Lefff: tenses, persons, a gender and a number. "PS13s" is four sets of features.
_CODE = re.compile(r"([A-Z]+)([123]*)([mf]?)([sp]?)")
_VALUES = {"m": "Gender=Masc", "f": "Gender=Fem", "s": "Number=Sing", "p": "Number=Plur"}


@dataclass(frozen=True)
class Clitics:
    __pydantic_config__: ClassVar = {"extra": "forbid"}
    hosts: Sequence[str] = ()  # codes of the forms that take them
    first: Sequence[str] = ()  # those that another may follow
    last: Sequence[str] = ()


@dataclass(frozen=True)
class Grammar:
    __pydantic_config__: ClassVar = {"extra": "forbid"}
    dictionary: str = ""
    reflexive: str = ""
    names_keep_capitals: bool = False
    tenses: Mapping[str, str] = field(default_factory=dict)
    conjugations: Sequence[str] = ()
    strong: Sequence[str] = ()
    irregular: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, str] = field(default_factory=dict)
    subjects: Mapping[str, str] = field(default_factory=dict)
    drops_subjects: bool = False
    inverts_questions: bool = False
    commands: Sequence[str] = ()
    enclitics: Mapping[str, str] = field(default_factory=dict)
    clitics: Clitics = Clitics()
    examples: Mapping[str, int] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Grammar":
        grammar = read_checked(cls, path, has_words=True)
        try:
            for row in (*grammar.conjugations, *grammar.strong):
                grammar.cells(row.partition(":")[2])
            for forms in grammar.irregular.values():
                grammar.cells(forms)
            grammar.features(",".join([*grammar.clitics.hosts, *grammar.commands]))
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from None
        return grammar

    def features(self, codes: str) -> list[str]:
        """Return the FEATS that some codes stand for, which commas divide."""
        return [feats for code in filter(None, codes.split(",")) for feats in self._decode(code)]

    def _decode(self, code: str) -> Iterator[str]:
        if not ((match := _CODE.fullmatch(code)) and set(match[1]) <= set(self.tenses)):
            raise ValueError(f"{code!r} is no code of the `tenses` {list(self.tenses)}, like P3s.")
        tenses, persons, *others = match.groups()
        for tense in tenses:
            for person in [[f"Person={digit}"] for digit in persons] or [[]]:
                rest = [_VALUES[letter] for letter in others if letter]
                yield "|".join(sorted([*self.tenses[tense].split("|"), *person, *rest]))

    def cells(self, row: str) -> list[tuple[list[str], list[str]]]:
        """Return the spellings and the FEATS of each cell of a row such as "st/est=P2s t=P3s"."""
        cells = [cell.partition("=") for cell in row.split()]
        if not cells or not all(codes for _, _, codes in cells):
            raise ValueError(f"expected cells like st=P2s, and found {row[:60]!r}")
        return [(spellings.split("/"), self.features(codes)) for spellings, _, codes in cells]
