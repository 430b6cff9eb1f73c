"""The graph parser's architecture: a weight table for each kind of factor."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import MIN_BITS, HashedTable, LinearModel, check_bits
from ..._linear.templates import Context
from ..base.label_table import TEMPLATES as LABEL_TEMPLATES
from ..base.label_table import label_table
from ..dlm.events import Buckets
from . import arcs, factors
from .component import PRUNE_THRESHOLD
from .templates import TEMPLATES

ARC_TABLES = ("pruner", "arc", "between")

_CONTEXTS = {
    "pruner": Context(arcs.PRUNER_SLOTS, arcs.VALUES),
    "arc": Context(arcs.ARC_SLOTS, arcs.VALUES),
    "between": Context(arcs.BETWEEN_SLOTS, arcs.VALUES),
    **{name: Context(*context) for name, context in factors.CONTEXTS.items()},
}
# Tables with fewer features are smaller by so many bits, which keeps them in the cache.
_BITS_SAVED = {
    "pruner": 3,
    "arc": 0,
    "between": 5,
    "sibling": 2,
    "half": 3,
    "grandchild": 2,
    "tri_sibling": 3,
    "dlm": 2,
}
CORRECTIONS = {
    name: (TEMPLATES[name], _BITS_SAVED[name])
    for name in ("arc", "between", "sibling", "half", "dlm")
} | {"label": (LABEL_TEMPLATES, 1)}


class Search(NamedTuple):
    """How decoder.pyx searches. The defaults are exact first-order Eisner."""

    order: int = 1
    projective: bool = True
    prune_threshold: float = PRUNE_THRESHOLD
    beam_width: int = 1
    dlm: Buckets | None = None
    rescoring: bool = False


def factor_tables(
    names: Sequence[str], templates: Mapping[str, Sequence[str]] | None, bits: int
) -> list[HashedTable]:
    """The named tables. `templates` replaces the defaults of those that it names."""
    unknown = sorted(set(templates or ()) - set(names))
    if unknown:
        raise ValueError(f"The model's `templates` may name {list(names)}, not {unknown}.")
    chosen = {**TEMPLATES, **(templates or {})}
    return [
        HashedTable(name, _CONTEXTS[name], chosen[name], max(bits - _BITS_SAVED[name], MIN_BITS))
        for name in names
    ]


@registry.architectures("spacy_depalgos.GraphParser.v1")
def build_graph_model(
    table_bits: int = 22,
    learn_rate: float = 0.05,
    templates: dict[str, list[str]] | None = None,
    label_templates: list[str] | None = None,
) -> Model:
    bits = check_bits(table_bits)
    tables = factor_tables(list(_CONTEXTS), templates, bits)
    return LinearModel(
        "graph_parser", [*tables, label_table(label_templates, bits - 1)], learn_rate
    )
