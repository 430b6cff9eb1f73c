"""The pretrained word vectors that guide the network of en_web."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.vocab import Vocab

from .._text.word_counts import count_words
from .._training.distilling.selection import read_paragraphs
from .._training.distilling.word_vectors import write_tables
from .._training.recipe.stages import Stage
from .web_assembly import STOCK

_GUIDED_WORDS = 120_000
_MIN_COUNT = 3
_ENCODER, _SUBWORD_WIDTH = "FacebookAI/roberta-base", 150


@dataclass(frozen=True, kw_only=True)
class WriteWebVectors(Stage):
    raw: Path

    def run(self) -> None:
        vocab = spacy.load(STOCK).vocab
        words = _choose_words(read_paragraphs(self.raw), vocab)
        write_tables({"form": (words, _describe_words(words, vocab))}, self.output)


def _choose_words(paragraphs: Iterable[str], vocab: Vocab) -> list[str]:
    """In lower case: those of the text, and then the commonest others that have a vector."""
    counts = count_words(map(str.lower, paragraphs), with_parts=True).most_common()
    own = (word for word, count in counts if count >= _MIN_COUNT and word.isalpha())
    # The keys of en_core_web_lg go from common to rare. Its rows do not.
    others = (vocab.strings[key].lower() for key in vocab.vectors.key2row)  # type: ignore[attr-defined]
    words = dict.fromkeys(chain(own, (word for word in others if any(map(str.isalpha, word)))))
    return list(islice(words, _GUIDED_WORDS))


def _describe_words(words: Sequence[str], vocab: Vocab) -> np.ndarray:
    """Each word's static vector, which ignores case, beside the encoder's embeddings of the word in
    lower case and with a capital."""
    from huggingface_hub import hf_hub_download
    from safetensors import safe_open
    from tokenizers import Tokenizer

    vectors: Any = vocab.vectors
    rows = np.maximum(*(vectors.find(keys=keys) for keys in (words, [w.title() for w in words])))
    static = _unit(vectors.data[rows] - vectors.data[rows].mean(axis=0)) * (rows >= 0)[:, None]
    with safe_open(hf_hub_download(_ENCODER, "model.safetensors"), "numpy") as file:
        table = file.get_tensor("roberta.embeddings.word_embeddings.weight")
    table = table - table.mean(axis=0)
    table = _unit(table @ np.linalg.eigh(table.T @ table)[1][:, -_SUBWORD_WIDTH:])
    tokenizer, parts = Tokenizer.from_pretrained(_ENCODER), [static]
    for spell in (str.lower, str.capitalize):
        cut = (tokenizer.encode(f" {spell(word)}", add_special_tokens=False) for word in words)
        # The mean is the shorter, the more subwords a word has and the less they say of it.
        parts.append(0.7 * np.array([table[subwords.ids].mean(axis=0) for subwords in cut]))
    return np.hstack(parts).astype(np.float16)


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(min=1e-6)
