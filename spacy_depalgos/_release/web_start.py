"""Where the network of en_web starts: from the encoder of en_neural, guided by word vectors."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.vocab import Vocab

from .._network.layers.affix_embed import with_rows
from .._network.layers.dense import set_parameter
from .._network.widening import take_cells
from .._training.distilling.selection import read_paragraphs
from .._training.distilling.word_vectors import write_tables

_GUIDED_WORDS = 120_000
_MIN_COUNT = 3
_ENCODER, _PIECE_WIDTH = "FacebookAI/roberta-base", 150


def take_encoder(parser: Any, other: Any) -> None:
    """Copy the other's embedding and LSTM, which hold for another scheme of labels too."""
    model, trained = parser.model, other.model
    take_cells(model, trained)
    embedding, source = model.get_ref("tok2vec"), trained.get_ref("tok2vec")
    embedding.attrs["keys"], table = with_rows(source, embedding.attrs["keys"])
    set_parameter(embedding, "E", table)


def write_vectors(raw: Path, pipeline: str, output: Path) -> None:
    vocab = spacy.load(pipeline).vocab
    words = _choose_words(read_paragraphs(raw), vocab)
    write_tables({"form": (words, _describe_words(words, vocab))}, output)


def _choose_words(paragraphs: Iterable[str], vocab: Vocab) -> list[str]:
    """In lower case: those of the text, and then the commonest others that have a vector."""
    counts = Counter(word for text in paragraphs for word in re.findall(r"[^\W\d_]+", text.lower()))
    own = (word for word, count in counts.most_common() if count >= _MIN_COUNT)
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
    table = _unit(table @ np.linalg.eigh(table.T @ table)[1][:, -_PIECE_WIDTH:])
    tokenizer, parts = Tokenizer.from_pretrained(_ENCODER), [static]
    for spell in (str.lower, str.capitalize):
        cut = tokenizer.encode_batch([f" {spell(w)}" for w in words], add_special_tokens=False)
        # The mean is the shorter, the more pieces a word has and the less they say of it.
        parts.append(0.7 * np.array([table[pieces.ids].mean(axis=0) for pieces in cut]))
    return np.hstack(parts).astype(np.float16)


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(min=1e-6)
