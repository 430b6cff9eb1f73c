"""Adapts a trained pipeline to a treebank, without the data that it was trained on."""

import random
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training.batchers import minibatch_by_words
from spacy.util import fix_random_seed, minibatch
from thinc.api import Adam
from tqdm import trange

from .._core.component import Component
from .._core.loading import load_pipeline
from .._core.outputs import atomic_folder
from .._evaluation.systems import read_annotated
from .._parsers.biaffine.parser import BiaffineParser
from ..treebank.conllu import write_sentences
from ..treebank.docs import gold_doc, has_morphology
from ..treebank.sentence import Sentence
from .corpus import make_example
from .project import Project
from .splits import hold_out
from .workflow import show_scores

_EPOCHS = 10
_MAX_WORDS = 1_000_000  # read in all the epochs together, if that leaves at least two
_DROPOUT = 0.2
_SENTENCES_PER_DOC = 5
_WORDS_PER_STEP = 250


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
            _adapted(base, kept, project.seed).to_disk(model)
            if any(word.head != "_" for sentence in held_out for word in sentence.words):
                show_scores(Project(), model, gold, "held out")
    nlp = _adapted(base, sentences, project.seed)
    with atomic_folder(output) as folder:
        nlp.to_disk(folder)
    if scored is not None:
        show_scores(project, output, project.source(scored), scored)


def _adapted(base: str, sentences: Sequence[Sentence], seed: int) -> Language:
    nlp = load_pipeline(base)
    # Also those that are disabled: the members of an ensemble, and a parser's scorer.
    learners: list[Any] = [pipe for _, pipe in nlp.components if isinstance(pipe, Component)]
    if not learners:
        raise ValueError(f"--base {base} has no component of spacy-depalgos to adapt.")
    fix_random_seed(seed)
    morphology, optimizer = has_morphology(sentences), Adam()
    groups = minibatch(sentences, _SENTENCES_PER_DOC)
    docs: list[Doc] = [gold_doc(group, nlp.vocab, morphology=morphology) for group in groups]
    for _ in trange(
        min(_EPOCHS, max(_MAX_WORDS // sum(map(len, docs)), 2)), desc="Adapting", unit="epoch"
    ):
        examples = [make_example(doc) for doc in random.sample(docs, len(docs))]
        for learner in learners:
            is_network = isinstance(learner, BiaffineParser)
            for batch in (
                minibatch_by_words(examples, _WORDS_PER_STEP) if is_network else [examples]
            ):
                learner.update(batch, drop=_DROPOUT, sgd=optimizer)
    nlp.meta.pop("performance", None)
    return nlp
