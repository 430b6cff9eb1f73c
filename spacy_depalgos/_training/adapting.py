"""Adapts a trained pipeline to a treebank, without the data that it was trained on."""

import random
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training.batchers import minibatch_by_words
from spacy.util import fix_random_seed, minibatch
from tqdm import trange

from .._core.component import Component
from .._core.loading import load_pipeline
from .._core.outputs import atomic_folder
from .._evaluation.systems import read_annotated
from .._network.shampoo import create_shampoo
from .._parsers.biaffine.parser import BiaffineParser
from ..treebank.conllu import write_sentences
from ..treebank.docs import gold_doc, has_morphology
from ..treebank.sentence import Sentence
from .corpus import make_example
from .project import Project
from .rehearsal import rehearsal_docs
from .splits import hold_out
from .workflow import show_scores

_EPOCHS = 10
_MAX_WORDS = 1_000_000  # read in all the epochs together, if that leaves at least two
_LINEAR_DROPOUT, _NETWORK_DROPOUT = 0.2, 0.1
_LEARN_RATE = 0.001
_SENTENCES_PER_DOC = 5
_WORDS_PER_STEP = 250
_REHEARSAL_RATIO = 1.5  # its words in an epoch, for each word of the new data


def adapt(project: Project, base: str, output: Path) -> None:
    train = project.source("train")
    sentences = list(
        read_annotated(train, encoding=project.encoding, skip_invalid=project.skip_invalid)
    )
    if not any(
        word.head != "_" or word.upos != "_" or word.xpos != "_"
        for s in sentences
        for word in s.words
    ):
        raise ValueError(f"{train} has no trees or tags to learn from.")
    scored = next((part for part in ("test", "dev") if project.source(part).is_file()), None)
    if scored is None and len(sentences) > 1:
        kept, held_out = hold_out(sentences, train)
        print(f"There is no dev or test file, so a trial run holds out {len(held_out)} sentences.")
        with TemporaryDirectory() as scratch:
            model, gold = Path(scratch, "model"), Path(scratch, "held-out.conllu")
            write_sentences(held_out, gold)
            _adapted(base, kept, project.seed, project.raw_dir).to_disk(model)
            if any(word.head != "_" for sentence in held_out for word in sentence.words):
                show_scores(Project(), model, gold, "held out")
    nlp = _adapted(base, sentences, project.seed, project.raw_dir)
    with atomic_folder(output) as folder:
        nlp.to_disk(folder)
    if scored is not None:
        show_scores(project, output, project.source(scored), scored)


def _adapted(base: str, sentences: Sequence[Sentence], seed: int, raw: str = "") -> Language:
    nlp = load_pipeline(base)
    # Also those that are disabled: the members of an ensemble, and a parser's scorer.
    learners: list[Any] = [pipe for _, pipe in nlp.components if isinstance(pipe, Component)]
    if not learners:
        raise ValueError(f"--base {base} has no component of spacy-depalgos to adapt.")
    fix_random_seed(seed)
    morphology, optimizer = has_morphology(sentences), create_shampoo(_LEARN_RATE, weight_decay=0)
    groups = minibatch(sentences, _SENTENCES_PER_DOC)
    docs: list[Doc] = [gold_doc(group, nlp.vocab, morphology=morphology) for group in groups]
    size, known = sum(map(len, docs)), rehearsal_docs(nlp, raw)
    epochs = min(_EPOCHS, max(_MAX_WORDS // size, 2))
    for _ in trange(epochs, desc="Adapting", unit="epoch"):
        mixed = docs + _some_of(known, _REHEARSAL_RATIO * size)
        examples = [make_example(doc) for doc in random.sample(mixed, len(mixed))]
        for learner in learners:
            is_network = isinstance(learner, BiaffineParser)
            batches = minibatch_by_words(examples, _WORDS_PER_STEP) if is_network else [examples]
            drop = _NETWORK_DROPOUT if is_network else _LINEAR_DROPOUT
            for batch in batches:
                learner.update(batch, drop=drop, sgd=optimizer)
    nlp.meta.pop("performance", None)
    return nlp


def _some_of(docs: list[Doc], words: float) -> list[Doc]:
    shuffled = random.sample(docs, len(docs))
    return [doc for doc, total in zip(shuffled, accumulate(map(len, shuffled))) if total <= words]
