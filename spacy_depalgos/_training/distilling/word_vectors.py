"""A teacher's vectors for common words, which guide a student network.

They tell it about words that the labelled text has seldom or never.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import srsly
from spacy.language import Language

from ..._catalog.loading import load_pipeline
from ..._catalog.versions import pipeline_version
from ..._core.component import model_layers
from ..._io.outputs import atomic_write
from ..._network.encoders.pretrained import holds_encoder
from ..._network.layers.affix_embed import embeds_features
from ..._network.layers.vector_guide import guide_by
from ..._text.word_counts import count_words, in_lower_case
from ..recipe.stages import Stage
from .labelling import Teacher
from .selection import read_paragraphs

Table = tuple[Sequence[str], np.ndarray]

_MAX_WORDS = 40_000
_MAX_WIDTHS = {"form": 256, "prefix": 128, "suffix": 128}
_LONGEST_AFFIX = 4
_MIN_COUNT = 2


@dataclass(frozen=True, kw_only=True)
class WriteWordVectors(Stage):
    teacher: Teacher
    raw: Path

    def run(self) -> None:
        write_word_vectors(self.teacher.name, self.raw, self.output)


def write_word_vectors(teacher: str, raw: Path, output: Path, max_words: int = _MAX_WORDS) -> None:
    """From the teacher's pretrained encoder, or else its static vectors. The file holds no words
    unless the teacher is on this machine and has one of those."""
    nlp = load_pipeline(teacher) if pipeline_version(teacher) else None
    encoder = next(filter(holds_encoder, model_layers(nlp)), None) if nlp else None
    tables = {}
    if nlp and encoder is not None:
        tables = _encoder_vectors(encoder.shims[0], _common_words(nlp, raw), max_words)
    elif nlp and nlp.vocab.vectors_length:
        tables = {"form": _static_vectors(nlp, _common_words(nlp, raw), max_words)}
    write_tables({kind: _reduced(kind, table) for kind, table in tables.items()}, output)


def write_tables(tables: Mapping[str, Table], output: Path) -> None:
    """For each kind of feature that vector_guide.py knows, its words and their vectors."""
    usable = {kind: table for kind, table in tables.items() if table[1].any()}
    with atomic_write(output) as file:
        file.write(srsly.msgpack_dumps(usable))


def _reduced(kind: str, table: Mapping[str, np.ndarray]) -> Table:
    if not table:
        return [], np.zeros(0)
    vectors = np.array(list(table.values()))
    vectors -= vectors.mean(axis=0)
    directions = np.linalg.eigh(vectors.T @ vectors)[1][:, ::-1]
    return list(table), (vectors @ directions[:, : _MAX_WIDTHS[kind]]).astype(np.float16)


def _encoder_vectors(encoder: Any, common: list[str], max_words: int) -> dict[str, dict[str, Any]]:
    """Affixes that are subwords say much of an unknown word, above all in Chinese and Korean."""
    words = common[:max_words]
    tables = (
        {"form": dict(zip(words, encoder.embed_alone([f" {w}" for w in words])))} if words else {}
    )
    for kind in ("prefix", "suffix"):
        counts = Counter(
            (word[:size] if kind == "prefix" else word[-size:]).lower()
            for word in common
            for size in range(1, min(len(word), _LONGEST_AFFIX) + 1)
        )
        shared = [affix for affix, count in counts.items() if count > 1]
        tables[kind] = encoder.embed_affixes(shared, at_start=kind == "prefix")
    return tables


def _static_vectors(nlp: Language, common: list[str], max_words: int) -> dict[str, Any]:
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
    return dict(chosen.values())


def give_word_vectors(nlp: Language, path: Path) -> None:
    """To the networks of an initialized pipeline that are to be trained."""
    tables = srsly.msgpack_loads(path.read_bytes())
    with nlp.select_pipes(disable=nlp.config["training"]["frozen_components"]):
        for layer in filter(embeds_features, model_layers(nlp)):
            for kind, (words, vectors) in tables.items():
                guide_by(layer, words, vectors, kind)


def _common_words(nlp: Language, raw: Path) -> list[str]:
    """A network reads a word in lower case, so each stands once, in its usual case."""
    docs = map(nlp.make_doc, read_paragraphs(raw))
    words = ((nlp.vocab.strings[key] for key in doc.to_array("ORTH").tolist()) for doc in docs)
    forms = count_words(" ".join(filter(str.isalpha, some)) for some in words)
    totals = in_lower_case(forms.items())
    usual = {word.lower(): word for word, _ in reversed(forms.most_common())}
    return [usual[word] for word, count in totals.most_common() if count >= _MIN_COUNT]
