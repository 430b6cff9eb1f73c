"""A pretrained teacher's vectors for common words, from which a student network starts.

They tell it about words that the labelled text has seldom or never.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import srsly
from spacy.language import Language

from .._core.counting import add_bounded
from .._core.loading import load_pipeline, pipeline_version
from .._core.outputs import atomic_write
from .._network.affix_embed import start_from_vectors
from .selection import read_paragraphs

_MAX_WORDS = 40_000
_MAX_WIDTH = 256
_MIN_COUNT = 3
_MARKS = ".,;:!?()[]\"'“”‘’«»"


def write_word_vectors(teacher: str, raw: Path, output: Path) -> None:
    """The file holds no words unless the teacher is on this machine and has such an encoder."""
    nlp = load_pipeline(teacher) if pipeline_version(teacher) else None
    encoder = next(_layers(nlp, "pretrained_encoder"), None) if nlp else None
    words = [] if encoder is None else _common_words(raw)
    vectors = None
    if encoder is not None and words:
        vectors = encoder.shims[0].embed_alone([f" {word}" for word in words])
        vectors -= vectors.mean(axis=0)
        directions = np.linalg.eigh(vectors.T @ vectors)[1][:, ::-1]
        vectors = (vectors @ directions[:, :_MAX_WIDTH]).astype(np.float16)
    with atomic_write(output) as file:
        file.write(srsly.msgpack_dumps([words, vectors]))


def give_word_vectors(nlp: Language, path: Path) -> None:
    """To the networks of an initialized pipeline that are to be trained."""
    words, vectors = srsly.msgpack_loads(path.read_bytes())
    with nlp.select_pipes(disable=nlp.config["training"]["frozen_components"]):
        for layer in _layers(nlp, "affix_embed") if len(words) > 1 else ():
            start_from_vectors(layer, words, vectors)


def _layers(nlp: Language, name: str) -> Iterator[Any]:
    models = (getattr(pipe, "model", None) for _, pipe in nlp.pipeline)
    nodes = (node for model in models if hasattr(model, "walk") for node in model.walk())  # type: ignore[union-attr]
    return (node for node in nodes if node.name == name)


def _common_words(raw: Path) -> list[str]:
    """A network reads a word in lower case, so each stands once, in its usual case."""
    forms, totals = Counter[str](), Counter[str]()
    for paragraph in read_paragraphs(raw):
        stripped = (run.strip(_MARKS) for run in paragraph.split())
        add_bounded(forms, filter(str.isalpha, stripped))
    for word, count in forms.items():
        totals[word.lower()] += count
    usual = {word.lower(): word for word, _ in reversed(forms.most_common())}
    return [usual[word] for word, count in totals.most_common(_MAX_WORDS) if count >= _MIN_COUNT]
