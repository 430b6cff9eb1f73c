"""A teacher's vectors for common words, from which a student network starts.

They tell it about words that the labelled text has seldom or never.
"""

from collections import Counter
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import srsly
from spacy.language import Language

from .._core.counting import add_bounded
from .._core.loading import load_pipeline
from .._core.outputs import atomic_write
from .._core.versions import pipeline_version
from .._network.affix_embed import start_from_vectors
from .._network.vector_guide import guide_by
from .selection import read_paragraphs

_MAX_WORDS = 40_000
_MAX_WIDTH = 256
_MIN_COUNT = 3
_MARKS = ".,;:!?()[]\"'“”‘’«»"


def write_word_vectors(teacher: str, raw: Path, output: Path, max_words: int = _MAX_WORDS) -> None:
    """From the teacher's pretrained encoder, or else its static vectors. The file holds no words
    unless the teacher is on this machine and has one of those."""
    nlp = load_pipeline(teacher) if pipeline_version(teacher) else None
    encoder = next(iter(_layers(nlp, "pretrained_encoder")), None) if nlp else None
    words, vectors = [], None
    if encoder is not None and (words := _common_words(raw)[:max_words]):
        vectors = encoder.shims[0].embed_alone([f" {word}" for word in words])
    elif nlp and nlp.vocab.vectors_length:
        words, vectors = _static_vectors(nlp, _common_words(raw), max_words)
    if vectors is not None:
        vectors -= vectors.mean(axis=0)
        directions = np.linalg.eigh(vectors.T @ vectors)[1][:, ::-1]
        vectors = (vectors @ directions[:, :_MAX_WIDTH]).astype(np.float16)
    if vectors is None or not vectors.any():
        words, vectors = [], None
    with atomic_write(output) as file:
        file.write(srsly.msgpack_dumps([words, vectors, encoder is None]))


def _static_vectors(nlp: Language, common: list[str], max_words: int) -> tuple[list[str], Any]:
    """For the common words, and then the table's own, which come in order of frequency."""
    vocab, chosen = nlp.vocab, dict[str, Any]()
    keys = getattr(vocab.vectors, "key2row", ())
    own = (vocab.strings[key] for key in keys if key in vocab.strings)
    for word in chain(common, own):
        if len(chosen) == max_words:
            break
        if word.lower() not in chosen and vocab.has_vector(word):
            vector = np.asarray(vocab.get_vector(word), dtype=np.float32)
            # The lengths of static vectors tell mostly how common their words are.
            if length := np.linalg.norm(vector):
                chosen[word.lower()] = word, vector / length
    if not chosen:
        return [], None
    words, vectors = zip(*chosen.values())
    return list(words), np.array(vectors)


def give_word_vectors(nlp: Language, path: Path, resumed: bool = False) -> None:
    """To the networks of an initialized pipeline that are to be trained. An encoder's vectors are
    their starting point, and static ones go on guiding them."""
    words, vectors, are_static = srsly.msgpack_loads(path.read_bytes())
    with nlp.select_pipes(disable=nlp.config["training"]["frozen_components"]):
        for layer in _layers(nlp, "affix_embed") if len(words) > 1 else ():
            if are_static:
                guide_by(layer, words, vectors)
            elif not resumed:
                start_from_vectors(layer, words, vectors)


def _layers(nlp: Language, name: str) -> list[Any]:
    models = (getattr(pipe, "model", None) for _, pipe in nlp.pipeline)
    nodes = (node for model in models if hasattr(model, "walk") for node in model.walk())  # type: ignore[union-attr]
    return [node for node in nodes if node.name == name]


def _common_words(raw: Path) -> list[str]:
    """A network reads a word in lower case, so each stands once, in its usual case."""
    forms, totals = Counter[str](), Counter[str]()
    for paragraph in read_paragraphs(raw):
        stripped = (run.strip(_MARKS) for run in paragraph.split())
        add_bounded(forms, filter(str.isalpha, stripped))
    for word, count in forms.items():
        totals[word.lower()] += count
    usual = {word.lower(): word for word, _ in reversed(forms.most_common())}
    return [usual[word] for word, count in totals.most_common() if count >= _MIN_COUNT]
