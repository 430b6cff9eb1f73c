"""The A* parser's architecture: the graph parser's first-order tables, and the labeller."""

from spacy.util import registry
from thinc.api import Model

from ..._linear.learner import LinearModel, check_bits
from ..base.label_table import label_table
from ..graph.model import ARC_TABLES, factor_tables
from ..graph.model import CORRECTIONS as GRAPH_CORRECTIONS

CORRECTIONS = {name: GRAPH_CORRECTIONS[name] for name in ("arc", "between")}


@registry.architectures("spacy_depalgos.AStarParser.v1")
def build_astar_model(
    table_bits: int = 22,
    learn_rate: float = 0.05,
    templates: dict[str, list[str]] | None = None,
    label_templates: list[str] | None = None,
) -> Model:
    bits = check_bits(table_bits)
    tables = [*factor_tables(ARC_TABLES, templates, bits), label_table(label_templates, bits - 1)]
    return LinearModel("astar_parser", tables, learn_rate)
