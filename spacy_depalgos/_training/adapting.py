"""Adapts a trained pipeline to new data, without the data that it was trained on."""

import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training.batchers import minibatch_by_words
from spacy.util import fix_random_seed

from .._core.component import Component
from .._core.loading import load_pipeline
from .._core.outputs import atomic_folder
from .._core.progress import ProgressBar
from .._network.shampoo import create_shampoo
from .._network.stepping import Excursion
from .annotated import Annotated, as_docs, has_features
from .capabilities import is_network, is_trainable
from .check import check_text
from .corpus import make_example
from .entities import add_entity_reader, can_learn_entities
from .project import Project
from .rehearsal import completed_docs, rehearsal_docs, within
from .scores import show_scores
from .splits import hold_out
from .treebank_source import read_part, read_source

_LINEAR_EPOCHS, _NETWORK_EPOCHS = 10, 18
_MAX_WORDS = 1_000_000  # read in all the epochs together, if that leaves at least two
_LINEAR_DROPOUT, _NETWORK_DROPOUT = 0.2, 0.1
_LEARN_RATE = 0.001
# A network spends most epochs on an excursion. In the rest, new outputs settle on where it ended.
_BOLD_SHARE, _BOLDNESS, _BOLD_DROPOUT = 0.9, 12, 0.25
_SETTLING_BOLDNESS = 0.1
_SENTENCES_PER_DOC = 5
_WORDS_PER_STEP = 250
_LINEAR_REHEARSAL, _NETWORK_REHEARSAL = 1.5, 1.0  # words in an epoch, for each of the new data


def adapt(project: Project, name: str) -> Path:
    """Return the folder of the adapted pipeline, which is in the project's."""
    base = project.base
    items, train = read_part(project, "train"), project.named("train")
    part = next((part for part in ("test", "dev") if project.sources(part)), None)
    scored = project.sources(part) if part else []
    gold = [item for file in scored for item in _read_gold(project, file)]
    check_text(project)
    nlp = load_pipeline(base)
    types = _entity_types(items)
    if types and not _learns_entities(nlp):
        print(f"{base} leaves out the entities; only those of depalgos_neural can be adapted.")
        items, types = [Annotated(item.sentence) for item in items], set()
    if not types and not any(item.has_heads or item.has_tags for item in items):
        raise ValueError(f"{train} has no trees, tags or entities that {base} can learn from.")
    if part is None and len(items) > 1:
        kept, held_out = hold_out(items, train)
        print(f"There is no dev or test file, so a trial run holds out {len(held_out)} sentences.")
        _train(nlp, kept, project, base)
        if any(item.has_heads or item.entities for item in held_out):
            show_scores(nlp, held_out, "held out", types or None)
        nlp = load_pipeline(base)
    _train(nlp, items, project, base)
    folder = project.folder / "adapted"
    with atomic_folder(folder) as fresh:
        nlp.to_disk(fresh)
    if part is not None:
        show_scores(load_pipeline(str(folder)), gold, part, _entity_types(gold) | types)
    return folder


def _read_gold(project: Project, file: Path) -> list[Annotated]:
    items = read_source(project, file)
    if not any(item.has_heads or item.entities for item in items):
        raise ValueError(f"{file} has no heads or entities to score against; mend or remove it.")
    return items


def _entity_types(items: Sequence[Annotated]) -> set[str]:
    return {label for item in items for label in item.entity_types}


def _learners(nlp: Language) -> list[Any]:
    """Also those that are disabled: the members of an ensemble, and a parser's scorer."""
    return [
        pipe for _, pipe in nlp.components if isinstance(pipe, Component) and is_trainable(pipe)
    ]


def _learns_entities(nlp: Language) -> bool:
    """With a component of ours. Where another one finds them, they stay its business."""
    finders = [p for name, p in nlp.pipeline if "doc.ents" in nlp.get_pipe_meta(name).assigns]
    if finders:
        return any(isinstance(pipe, Component) for pipe in finders)
    return can_learn_entities(nlp.config)


def _train(nlp: Language, items: Sequence[Annotated], project: Project, base: str) -> None:
    if not _learners(nlp):
        raise ValueError(f"--base {base} has no component of spacy-depalgos to adapt.")
    fix_random_seed(project.seed)
    optimizer = create_shampoo(_LEARN_RATE, weight_decay=0)
    docs = _lessons(nlp, items)
    size, has_network = sum(map(len, docs)), any(map(is_network, _learners(nlp)))
    epochs = min(_NETWORK_EPOCHS if has_network else _LINEAR_EPOCHS, max(_MAX_WORDS // size, 2))
    rehearsed = size * (_NETWORK_REHEARSAL if has_network else _LINEAR_REHEARSAL)
    # Only a network gains from variants of the text.
    known = rehearsal_docs(nlp, project.raw_dir, epochs * rehearsed if has_network else 0)
    # Only now, since an untrained head has nothing to add to the lessons.
    if _entity_types(items) and (reader := add_entity_reader(nlp)) is not None:
        reader.initialize(lambda: list(map(make_example, docs)), nlp=nlp)
    learners, bold_epochs = _learners(nlp), int(_BOLD_SHARE * epochs)
    excursions = [Excursion(p.model, p._fresh_layers) for p in learners if is_network(p)]
    for epoch in ProgressBar(range(epochs), desc="Adapting", unit="epoch"):
        for excursion in excursions:
            if epoch < bold_epochs:
                excursion.set_boldness(_BOLDNESS * min(1, 2 - 2 * epoch / bold_epochs))
            elif epoch == bold_epochs:
                excursion.come_back()
                excursion.set_boldness(_SETTLING_BOLDNESS)
        mixed = [*docs, *within(random.sample(known, len(known)), rehearsed)]
        examples = [make_example(doc) for doc in random.sample(mixed, len(mixed))]
        for learner in learners:
            if is_network(learner):
                drop = _BOLD_DROPOUT if epoch < bold_epochs else _NETWORK_DROPOUT
                for batch in minibatch_by_words(examples, _WORDS_PER_STEP):
                    learner.update(batch, drop=drop, sgd=optimizer)
            elif epoch >= epochs - _LINEAR_EPOCHS:
                learner.update(examples, drop=_LINEAR_DROPOUT, sgd=optimizer)
    for excursion in excursions:
        excursion.end()
    nlp.meta.pop("performance", None)


def _lessons(nlp: Language, items: Sequence[Annotated]) -> list[Doc]:
    morphology = has_features(items)
    # Entities often come in Docs with nothing else, not even sentences, so those stay apart.
    bare = [item for item in items if item.entities and not item.has_heads]
    others = [item for item in items if item.has_heads or not item.entities]
    docs = [
        *as_docs(others, nlp.vocab, morphology=morphology, size=_SENTENCES_PER_DOC),
        *as_docs(bare, nlp.vocab, morphology=morphology, size=1),
    ]
    return completed_docs(nlp, docs) if _entity_types(items) else docs
