"""Tags for training data that are as fallible as a tagger's tags on new text."""

import warnings
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.language import Language
from spacy.tokens import Doc

from ..._core.threads import count_cores
from ..._docs.attributes import copy_attributes, write_attributes
from ..._docs.conventions import ATTRIBUTES
from ..._io.files import list_entries
from ..._io.outputs import atomic_folder
from ...treebank.docs import read_docs, write_docs
from ..data.corpus import make_example
from ..distilling.distiller import SAMPLE_SHARDS
from ..recipe.stages import Stage

# Each thread holds a tagger in training.
_MAX_THREADS = 4
# With a teacher's text, a fold costs ten times as much, and matters less.
_SHARD_FOLDS, _SHARD_EPOCHS = 4, 2


@dataclass(frozen=True, kw_only=True)
class Jackknife(Stage):
    train: Path
    config: Path  # the tagger's

    def run(self) -> None:
        nlp = spacy.blank("xx")
        docs = list(read_docs(self.train, nlp.vocab))
        jackknife_by_config(docs, nlp, self.config)
        write_docs(docs, self.output)


@dataclass(frozen=True, kw_only=True)
class JackknifeShards(Jackknife):
    shards: Path
    shards_output: Path

    @property
    def outputs(self) -> list[Path]:
        return [self.output, self.shards_output]

    def run(self) -> None:
        if list_entries(self.shards):
            return jackknife_with_shards(self.train, self.shards, self.config, *self.outputs)
        with atomic_folder(self.shards_output):
            super().run()


def jackknife(
    docs: Sequence[Doc],
    nlp: Language,
    tagger_config: dict[str, Any],
    *,
    folds: int,
    epochs: int,
    dropout: float,
    seed: int,
) -> None:
    """Retag each fold of `docs` in place, by a tagger that was trained on the other folds.

    A fold is a run of neighbouring Docs, so that its topics and rare words are new to its tagger.
    Lemmas are removed, because the tagger will not supply them either.
    """
    examples = [make_example(doc) for doc in docs]
    bounds = np.linspace(0, len(docs), min(folds, len(docs)) + 1).astype(int).tolist()
    if len(docs) == 1:
        warnings.warn("One Doc is too few to hold any out, so its tags are too good.", stacklevel=2)
    taggers: list[Any] = [
        nlp.create_pipe("depalgos_tagger", config=tagger_config) for _ in bounds[1:]
    ]

    def tag_fold(fold: int) -> None:
        start, end = bounds[fold : fold + 2]
        tagger, taggers[fold] = taggers[fold], None
        tagger._fit(examples[:start] + examples[end:] or examples, epochs, dropout, seed + fold)
        held_out = [example.predicted for example in examples[start:end]]
        tagger.set_annotations(held_out, tagger.predict(held_out))

    with ThreadPoolExecutor(min(count_cores(), _MAX_THREADS)) as pool:
        list(pool.map(tag_fold, range(len(taggers))))
    for doc, example in zip(docs, examples):
        copy_attributes(example.predicted, doc, ATTRIBUTES)
    _clear(docs, _patchy_attributes(docs))


def _patchy_attributes(docs: Sequence[Doc]) -> list[str]:
    """Those that the tagger of some fold never saw. A parser reads only what every Doc has."""
    filled = [doc for doc in docs if len(doc)]
    return [name for name in ATTRIBUTES if len({doc.has_annotation(name) for doc in filled}) > 1]


def _clear(docs: Iterable[Doc], names: Sequence[str]) -> None:
    for doc in docs if names else ():
        write_attributes(doc, names, np.zeros((len(doc), len(names)), dtype=np.uint64))


def jackknife_by_config(
    docs: Sequence[Doc], nlp: Language, config: Path | None, folds: int = 10
) -> None:
    """With the tagger, epochs, dropout and seed of a training config, or with the usual ones."""
    tagger, settings = _read_config(config)
    jackknife(docs, nlp, tagger, folds=folds, **settings)


def jackknife_with_shards(
    train: Path, shards: Path, config: Path, train_output: Path, shards_output: Path
) -> None:
    """Retag a treebank and a teacher's shards, by taggers that learned from other parts of both."""
    tagger_config, settings = _read_config(config)
    nlp, files = spacy.blank("xx"), list_entries(shards)
    docs = list(read_docs(train, nlp.vocab))
    bounds = np.linspace(0, len(docs), _SHARD_FOLDS + 1).astype(int).tolist()
    treebank = [make_example(doc) for doc in docs]
    with atomic_folder(shards_output) as folder:
        for fold, (start, end) in enumerate(pairwise(bounds)):
            own = files[fold::_SHARD_FOLDS]
            others = [file for file in files if file not in own][:SAMPLE_SHARDS]
            gold = treebank[:start] + treebank[end:] or treebank
            labelled = [make_example(doc) for file in others for doc in read_docs(file, nlp.vocab)]
            tagger: Any = nlp.create_pipe("depalgos_tagger", config=tagger_config)
            tagger._fit(
                labelled + gold * 2, _SHARD_EPOCHS, settings["dropout"], settings["seed"] + fold
            )
            labelled.clear()
            docs[start:end] = _retagged(docs[start:end], tagger)
            for file in own:
                write_docs(_retagged(read_docs(file, nlp.vocab), tagger), folder / file.name)
        if patchy := _patchy_attributes(docs):
            _clear(docs, patchy)
            for file in list_entries(folder):
                shard = list(read_docs(file, nlp.vocab))
                _clear(shard, patchy)
                write_docs(shard, file)
        write_docs(docs, train_output)


def _retagged(docs: Iterable[Doc], tagger: Any) -> list[Doc]:
    copies = [doc.copy() for doc in docs]
    for copy, tagged in zip(copies, tagger.pipe(make_example(doc).predicted for doc in copies)):
        copy_attributes(tagged, copy, ATTRIBUTES)
    return copies


def _read_config(config: Path | None) -> tuple[dict[str, Any], dict[str, Any]]:
    tagger, training = {}, {}
    if config is not None:
        settings = spacy.util.load_config(config, interpolate=True)
        blocks = settings.get("components", {}).values()
        taggers = [block for block in blocks if block.get("factory") == "depalgos_tagger"]
        if not taggers:
            raise ValueError(f"{config}: no component has the factory depalgos_tagger.")
        tagger = {key: value for key, value in taggers[0].items() if key != "factory"}
        training = settings.get("training", {})
    return tagger, {
        "epochs": max(training.get("max_epochs", 0), 0) or 8,
        "dropout": training.get("dropout", 0.2),
        "seed": training.get("seed") or 0,
    }
