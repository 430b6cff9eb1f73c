"""A tok2vec without context: a word is the sum of vectors for its form, affixes and shape."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.strings import StringStore, get_string_id
from spacy.tokens import Doc
from spacy.util import registry
from thinc.api import Model, NumpyOps

from ..._core.threads import on_two_cores
from ..._docs.attributes import offsets_of, read_words, strings_of
from ..._docs.conventions import ATTRIBUTES
from ..._docs.typography import plain_reader
from ..kernels.form_features import FormVectors, spelling_keys
from .dense import (
    Floats,
    Indices,
    add_gradient,
    dropout_mask,
    parameter,
    random_weights,
    set_parameter,
)
from .rounded_table import TableModel

Keys = NDArray[np.uint64]

_ABSENT = 0
# A feature seen once stays unknown, which teaches the model what unknown words are like.
_MIN_COUNT = 2
_MIN_ADDED_COUNT = 4  # so that a table grows little with each round of training
# In a large corpus the bar rises, which bounds the size of the table.
_WORDS_PER_COUNT = 600_000
# Small vectors times a large factor learn faster under the optimizer's one learning rate.
SCALE = 2.0
_TOKENS_PER_PASS = 64
_COMMON_COUNT, _COARSE_STEPS = 20, 7


@registry.architectures("spacy_depalgos.AffixEmbed.v1")
def build_affix_embed(
    width: int = 128,
    affix_length: int = 4,
    attrs: Sequence[str] = (),
    feature_dropout: float = 0.25,
    case_dropout: float = 0.0,
) -> Model[list[Doc], list[Floats]]:
    """Embed the features that occur at least twice in the Docs given to `initialize`.

    In training, the share `case_dropout` of the Docs is read as if it were in lower case.
    """
    if not 0 <= case_dropout < 1:
        raise ValueError(f"AffixEmbed needs 0 <= case_dropout < 1; got {case_dropout}.")
    if width < 1 or affix_length < 0 or not 0 <= feature_dropout < 1:
        raise ValueError(
            "AffixEmbed needs width >= 1, affix_length >= 0 and 0 <= feature_dropout < 1; "
            f"got {width}, {affix_length} and {feature_dropout}."
        )
    if not set(attrs) <= set(ATTRIBUTES):
        raise ValueError(f"AffixEmbed's attrs must be among {ATTRIBUTES}; got {list(attrs)}.")
    return TableModel(
        "affix_embed",
        _forward,
        init=_initialize,
        dims={"nO": width},
        params={"E": None},
        attrs={
            "affix_length": affix_length,
            "columns": list(attrs),
            "feature_dropout": feature_dropout,
            "case_dropout": case_dropout,
            "plain": False,  # whether typography is ignored, which it is not in format 1
            "letters": {},  # that are read as others
            "keys": np.array([_ABSENT], dtype=np.uint64),
        },
        ops=NumpyOps(),
    )


def _attribute_keys(name: str, value: str) -> list[int]:
    parts = value.split("|") if name == "MORPH" else [value]
    return [get_string_id(f"{name} {part}") for part in parts if part]


def _distinct(keys: Keys, strings: StringStore) -> tuple[list[str], Indices]:
    """Return the distinct strings, and each key's index into them."""
    distinct, inverse = np.unique(keys, return_inverse=True)
    return [strings[key] for key in distinct.tolist()], inverse


def form_reader(model: Model) -> Callable[[str], str]:
    return plain_reader(model.attrs["letters"]) if model.attrs["plain"] else str


def form_keys(model: Model, forms: Sequence[str]) -> Keys:
    return spelling_keys(forms, model.attrs["affix_length"], form_reader(model))


def embeds_features(layer: Model) -> bool:
    """Whether it has a table `E`, with a row for each of the spelling features in its `keys`."""
    return "affix_length" in layer.attrs


def embeddings_in(model: Model) -> list[Model]:
    return list(filter(embeds_features, model.walk()))


def reads_only_forms(tok2vec: Model) -> bool:
    """Whether a word's vector depends on nothing but its spelling."""
    return embeds_features(tok2vec) and not tok2vec.attrs["columns"]


def _spelling_features(
    model: Model, keys: Keys, strings: StringStore, lengths: Indices, is_train: bool
) -> Keys:
    """Return a row for each form: its own key, its shape's, and those of its affixes."""
    forms, form_of_token = _distinct(keys, strings)
    features = form_keys(model, forms)[form_of_token]
    if rate := model.attrs["case_dropout"] * is_train:
        lowered = np.repeat(np.random.random(len(lengths)) < rate, lengths)
        words = [forms[form].lower() for form in form_of_token[lowered].tolist()]
        features[lowered] = form_keys(model, words)
    return features


def _feature_keys(model: Model, docs: list[Doc], is_train: bool = False) -> Keys:
    """Return a row for each token: the features of its spelling, then its attributes."""
    given, strings = read_words(docs, ["ORTH", *model.attrs["columns"]])[0], strings_of(docs)
    blocks = [
        _spelling_features(model, given["ORTH"], strings, np.diff(offsets_of(docs)), is_train)
    ]
    for name in model.attrs["columns"]:
        values, value_of_token = _distinct(given[name], strings)
        keys = [_attribute_keys(name, value) for value in values]
        by_value = np.full((len(keys), max(map(len, keys), default=0)), _ABSENT, np.uint64)
        for row, own_keys in zip(by_value, keys):
            row[: len(own_keys)] = own_keys
        blocks.append(by_value[value_of_token])
    return np.hstack(blocks)


def _initialize(model: Model, X: list[Doc] | None = None, Y: object = None) -> None:
    model.layers.clear()  # of any vector_guide.py
    if X:
        model.attrs["plain"] = True
        model.attrs["keys"] = np.union1d(_common_keys(model, X, _MIN_COUNT), np.uint64(_ABSENT))
    shape = (len(model.attrs["keys"]), model.get_dim("nO"))
    set_parameter(model, "E", random_weights(shape, 0.1 / SCALE))


def _common_keys(model: Model, docs: list[Doc], min_count: int) -> Keys:
    keys = _feature_keys(model, docs)
    affixes = slice(2, 2 + 2 * model.attrs["affix_length"])
    # An affix of a single form says nothing new, so affixes are counted once for each form.
    _, first = np.unique(keys[:, 0], return_index=True)
    seen = [np.delete(keys, affixes, axis=1).ravel(), keys[first, affixes].ravel()]
    distinct, counts = np.unique(np.concatenate(seen), return_counts=True)
    return distinct[counts >= max(min_count, len(keys) // _WORDS_PER_COUNT)]


def add_features(model: Model, docs: list[Doc]) -> None:
    """Give a trained embedding room for what is common in the Docs. Its output stays the same."""
    model.attrs["keys"], table = with_rows(model, _common_keys(model, docs, _MIN_ADDED_COUNT))
    set_parameter(model, "E", table)


def with_rows(model: Model, wanted: Keys) -> tuple[Keys, Floats]:
    """Copies of the keys and the table, with a row of zeros for each wanted key that is new."""
    known, table = model.attrs["keys"], parameter(model, "E")
    keys = np.union1d(known, wanted)
    grown = np.zeros((len(keys), table.shape[1]), dtype=np.float32)
    grown[keys.searchsorted(known)] = table
    return keys, grown


def coarsen_rare_rows(model: Model, docs: list[Doc], levels: float = _COARSE_STEPS) -> None:
    """Round the rows of the features that are rare in the Docs to a few values, so that they take
    half the room when saved."""
    table, rows = parameter(model, "E"), _rows(model.attrs["keys"], _feature_keys(model, docs))
    is_rare = np.bincount(rows.ravel(), minlength=len(table)) < _COMMON_COUNT
    steps = np.abs(table[is_rare]).max(axis=1, keepdims=True).clip(min=1e-6) / levels
    table[is_rare] = np.rint(table[is_rare] / steps) * steps


def form_vectors(model: Model, table: np.ndarray, steps: np.ndarray) -> FormVectors:
    """For prediction, from the table in whole numbers and the step of each row."""
    strengths, attrs = np.float32(SCALE) * steps.astype(np.float32), model.attrs
    strengths[_ABSENT] = 0
    return FormVectors(attrs["keys"], table, strengths, attrs["affix_length"], form_reader(model))


def _rows(known: Keys, keys: Keys) -> Indices:
    rows = known.searchsorted(keys)
    rows[known.take(rows, mode="clip") != keys] = _ABSENT
    return rows


def _forward(model: Model, docs: list[Doc], is_train: bool) -> tuple[list[Floats], Callable]:
    if not docs:
        return [], lambda d_vectors: []
    vectors, backprop = _embed(model, _feature_keys(model, docs, is_train), is_train)
    by_doc = np.split(vectors, offsets_of(docs)[1:-1])
    return by_doc, lambda d_vectors: backprop(np.concatenate(d_vectors))


def embed_forms(
    model: Model, keys: Keys, strings: StringStore, lengths: Indices, is_train: bool
) -> tuple[Floats, Callable]:
    """Embed sentences without their Docs. The model must read only forms."""
    return _embed(model, _spelling_features(model, keys, strings, lengths, is_train), is_train)


def _embed(model: Any, keys: Keys, is_train: bool) -> tuple[Floats, Callable]:
    table, rows = parameter(model, "E"), _rows(model.attrs["keys"], keys)
    strengths = (rows != _ABSENT) * np.float32(SCALE)
    if is_train:
        strengths *= dropout_mask(rows.shape, model.attrs["feature_dropout"])
    masks = [
        dropout_mask((len(rows), 1), model.attrs["feature_dropout"] / 2 * is_train)
        for _ in model.layers
    ]

    def add_rows() -> tuple[Floats, Callable]:
        vectors = np.empty((len(rows), table.shape[1]), dtype=table.dtype)
        for start in range(0, len(rows), _TOKENS_PER_PASS):
            part = slice(start, start + _TOKENS_PER_PASS)
            vectors[part] = (strengths[part, None, :] @ table[rows[part]])[:, 0]
        return vectors, backprop_rows

    def backprop_rows(d_tokens: Floats) -> None:
        tokens, columns = np.nonzero(strengths)
        d_rows = d_tokens[tokens]
        d_rows *= strengths[tokens, columns, None]
        # Straight into the gradient: a pass over the whole table costs more than the batch's rows.
        if not model.has_grad("E"):
            add_gradient(model, "E", np.zeros_like(table))
        model.ops.scatter_add(model.get_grad("E"), rows[tokens, columns].astype(np.int32), d_rows)

    def guided(guide: Model, kept: Floats) -> tuple[Floats, Callable]:
        vectors, backprop_guide = guide(keys, is_train)
        vectors *= kept
        return vectors, lambda d_tokens: backprop_guide(d_tokens * kept)

    tasks: list[Callable[[], tuple[Floats, Callable]]] = [add_rows]
    tasks += (partial(guided, *pair) for pair in zip(model.layers, masks))
    (vectors, *others), callbacks = zip(*on_two_cores(tasks))
    for other in others:
        vectors += other

    def backprop(d_tokens: Floats) -> list:
        on_two_cores([partial(callback, d_tokens) for callback in callbacks])
        return []

    return vectors, backprop
