"""Makes a parser's file small enough, by rounding the weights that are seldom used.

Weights of few different values compress well, and the parser is as fast as before.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from thinc.api import Model

from .._linear.learner import HashedTable, LinearModel
from .._linear.past_steps import restore_sums
from .._network.layers.affix_embed import coarsen_rare_rows, reads_only_forms
from .._training.data.annotated import as_docs
from .._training.distilling.selection import read_paragraphs
from .._training.distilling.teacher_alone import teacher_tokenizer
from .._training.recipe.project import Project

# Each is tried in turn, the gentlest first: the values on either side of zero in a network's rare
# rows, and the size below which a table's rare weights are dropped, beside that of all its weights.
_ROW_STEPS = (7, 5, 4, 3, 2, 1.7, 1.4, 1)
_SMALL_WEIGHTS = (0.3, 0.45, 0.6, 0.75, 0.9, 1.05, 1.2, 1.4, 1.7)
# A table with fewer weights takes little room, and each of them counts for much.
_FEW_WEIGHTS = 100_000
_SAMPLE_CHARACTERS = 1_500_000


def shrink_parser(nlp: Language, name: str, max_bytes: int, project: Project) -> None:
    """Round the parser's rare weights until it fits, or else as far as they can be rounded."""
    parser: Any = nlp.get_pipe(name)
    original = parser.to_bytes(exclude=["vocab"])
    size = before = len(parser._file_bytes())
    for coarsen in _ways(nlp, parser.model, project):
        if size <= max_bytes:
            break
        parser.from_bytes(original)
        coarsen()
        size = len(parser.from_bytes(parser.to_bytes())._file_bytes())
    if size < before:
        print(f"Rounded the parser's rare weights: {before:,} bytes are now {size:,}.")


def _ways(nlp: Language, model: Model, project: Project) -> list[Callable[[], None]]:
    if isinstance(model, LinearModel):
        return [partial(_coarsen_tables, model, small) for small in _SMALL_WEIGHTS]
    embedding = model.maybe_get_ref("tok2vec") if "tok2vec" in model.ref_names else None
    if embedding is None or not reads_only_forms(embedding):
        return []
    sample = cache(partial(_sample, nlp, project))

    def coarsen_rows(steps: float) -> None:
        coarsen_rare_rows(model.get_ref("tok2vec"), sample(), steps)

    return [partial(coarsen_rows, steps) for steps in _ROW_STEPS]


def _coarsen_tables(model: LinearModel, small: float) -> None:
    for table in model.tables.values():
        if table.attrs["width"] and np.count_nonzero(table.get_param("W")) >= _FEW_WEIGHTS:
            _coarsen_table(table, small)


def _coarsen_table(table: HashedTable, small: float) -> None:
    weights, sums = table.get_param("W").astype(np.float32), table.get_param("sums")
    least = small * np.sqrt(np.mean(weights[weights != 0] ** 2))
    step = max(round(least * 2 / 3), 1)
    rounded = np.rint(weights / step) * step * (np.abs(weights) >= least)
    # AdaGrad's sums tell which weights are in common use.
    uses = restore_sums(sums, weights)
    rounded = np.where(uses > uses.min(), weights, rounded) if len(sums) else rounded
    table.set_param("W", rounded.clip(-127, 127).astype(np.int8))
    Model.set_param(table, "sums", sums)


def _sample(nlp: Language, project: Project) -> list[Doc]:
    """Text that shows which words are common: the treebank's, and some of all the raw text."""
    # With a vocabulary of its own, so that no word of it is saved.
    scratch = teacher_tokenizer(nlp)
    docs = list(as_docs(project.data.read("train"), scratch.vocab, morphology=False))
    if project.raw_dir:
        raw = Path(project.raw_dir)
        stride = sum(map(len, read_paragraphs(raw))) // _SAMPLE_CHARACTERS + 1
        docs += map(scratch.make_doc, islice(read_paragraphs(raw), 0, None, stride))
    if not (docs := [doc for doc in docs if len(doc)]):
        raise ValueError(
            f"The pipeline is too large, and shrinking it needs {project.source('train')} or "
            "--vars.raw_dir."
        )
    return docs
