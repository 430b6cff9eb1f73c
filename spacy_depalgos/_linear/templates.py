"""Feature templates: text such as `s0.word b0[-1].tag distance`, compiled to a flat table."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from zlib import crc32

from .columns import FIXED, N_MARKS, Columns, is_feature
from .tables import LIMITS

_WORD_ATOM = re.compile(r"(\w+)(?:\[([+-]?\d+)\])?\.([\w+\[\]]+)")


class Context(NamedTuple):
    """What a decoder offers to templates: word positions, numbers, and columns that it fills."""

    slots: Sequence[str]
    values: Sequence[str] = ()
    marks: Sequence[str] = ()

    @property
    def extra_columns(self) -> int:
        """Marks beyond the usual few follow the columns of the words."""
        return max(len(self.marks) - N_MARKS, 0)


class Atom(NamedTuple):
    source: str
    offset: int = 0
    column: str | None = None  # None for a value


class CompiledTemplates(NamedTuple):
    n_slots: int
    n_values: int
    n_columns: int
    word_atoms: list[tuple[int, int, int]]  # slot, offset, column
    value_atoms: list[int]
    features: list[tuple[int, list[int]]]  # hash seed, indices into word_atoms + value_atoms


def split_templates(text: str) -> list[str]:
    """Templates written several to a line, between semicolons."""
    return [part.strip() for part in re.split(r"[;\n]", text) if part.strip()]


def parse_template(template: str, context: Context) -> list[Atom]:
    atoms = [_parse_atom(atom, template, context) for atom in template.split()]
    if not 1 <= len(atoms) <= LIMITS["arity"]:
        raise ValueError(f"The template '{template}' must have 1 to {LIMITS['arity']} parts.")
    return atoms


def _parse_atom(atom: str, template: str, context: Context) -> Atom:
    if atom in context.values:
        return Atom(atom)
    where = f"In the feature template '{template}',"
    match = _WORD_ATOM.fullmatch(atom)
    if match is None or match[1] not in context.slots:
        raise ValueError(
            f"{where} '{atom}' is unknown. Write SLOT.attribute with a slot from "
            f"{list(context.slots)}, or a value from {list(context.values)}."
        )
    offset, column = int(match[2] or 0), match[3]
    if abs(offset) > LIMITS["offset"]:
        raise ValueError(f"{where} the offset may be at most {LIMITS['offset']} either way.")
    if not (column in FIXED or column in context.marks or is_feature(column)):
        raise ValueError(
            f"{where} '{column}' is not an attribute. Use a morphological feature such as Case, "
            f"or one of {[*filter(None, FIXED), *context.marks]}."
        )
    return Atom(match[1], offset, column)


def compile_templates(
    templates: Iterable[str], context: Context, columns: Columns
) -> CompiledTemplates:
    """Leave out templates that need an attribute `columns` lacks, and those that repeat."""
    kept: dict[frozenset, tuple[int, list[tuple[int, ...]]]] = {}
    for template in templates:
        atoms = [_locate(atom, context, columns) for atom in parse_template(template, context)]
        if () not in atoms:
            seed = crc32(" ".join(template.split()).encode())
            kept.setdefault(frozenset(atoms), (seed, atoms))
    used = sorted({atom for atoms in kept for atom in atoms}, key=lambda atom: (-len(atom), atom))
    if len(kept) > LIMITS["templates"] or len(used) > LIMITS["atoms"]:
        raise ValueError(
            f"A table takes at most {LIMITS['templates']} feature templates with "
            f"{LIMITS['atoms']} distinct parts, not {len(kept)} with {len(used)}."
        )
    index = {atom: position for position, atom in enumerate(used)}
    return CompiledTemplates(
        len(context.slots),
        len(context.values),
        columns.count + context.extra_columns,
        [(atom[0], atom[1], atom[2]) for atom in used if len(atom) == 3],
        [atom[0] for atom in used if len(atom) == 1],
        [(seed, [index[atom] for atom in atoms]) for seed, atoms in kept.values()],
    )


def _locate(atom: Atom, context: Context, columns: Columns) -> tuple[int, ...]:
    """(slot, offset, column) for a word atom, (value,) for a value, () if it is unavailable."""
    if atom.column is None:
        return (context.values.index(atom.source),)
    if atom.column in context.marks:
        place = context.marks.index(atom.column)
        column: int | None = place if place < N_MARKS else columns.count + place - N_MARKS
    else:
        column = columns.find(atom.column)
    return () if column is None else (context.slots.index(atom.source), atom.offset, column)
