"""Token attributes as the integer columns that feature templates read."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from zlib import crc32

import numpy as np
from spacy.morphology import Morphology
from spacy.strings import StringStore

from .._docs.conventions import ATTRIBUTES
from . import spelling
from .row_cache import RowCache

N_MARKS = 4
# The order is fixed by the Column enum of the decoders. Morphological features follow.
FIXED = (*[""] * N_MARKS, "tag", "pos", *spelling.COLUMNS, "lemma", "xpos", "morph")
_TAG, _POS, _LEMMA, _XPOS = (FIXED.index(name) for name in ("tag", "pos", "lemma", "xpos"))

# The working tag is the finest of these that has few enough values to be joined with others.
_TAG_RECIPES = (("POS", "TAG", "Case"), ("POS", "Case", "VerbForm"), ("POS",), ("TAG",))
_MAX_WORKING_TAGS = 150
# Where XPOS has morphemes, the last one says most about a word's role. It reads as a feature.
_ENDING = "LastMorpheme"

Values = Mapping[str, np.ndarray]


def is_feature(column: str) -> bool:
    """Morphological features, such as `Case` or `Case+Number`, are written with a capital."""
    return column[:1].isupper()


def has_morphemes(tags: Sequence[str]) -> bool:
    """Whether most of these XPOS have a tag for each morpheme, as Korean's "NNG+JKS" has."""
    return 2 * sum("+" in tag for tag in tags) > len(tags)


class Columns:
    """Which attributes a model reads, and how they become a matrix [words, columns].

    With `plain`, words read alike whatever their typography. Models of format 1 lack it.
    """

    plain = False

    def __init__(
        self,
        attributes: Sequence[str] = (),
        tag_recipe: Sequence[str] = (),
        features: Sequence[str] = (),
        plain: bool = False,
    ) -> None:
        if not set(attributes) <= set(ATTRIBUTES):
            raise ValueError(f"`attributes` may hold only {ATTRIBUTES}, not {list(attributes)}.")
        if not all(isinstance(name, str) for name in (*tag_recipe, *features)):
            raise ValueError("The names of tags and morphological features must be text.")
        self.attributes = tuple(name for name in ATTRIBUTES if name in attributes)
        self.tag_recipe = tuple(tag_recipe)
        self.features, self.plain = tuple(features), bool(plain)
        self.count = len(FIXED) + len(self.features)
        self._tag_attributes = tuple(name for name in self.attributes if name != "LEMMA")
        self._tag_rows = RowCache(self.count)

    @classmethod
    def choose(cls, values: Values, strings: StringStore, wanted: Iterable[str]) -> "Columns":
        """Columns for training data that has `values`, and templates that read `wanted`."""
        attributes = [name for name in ATTRIBUTES if name in values]
        names = [name for name in attributes if name != "LEMMA"]
        distinct = set(zip(*(values[name].tolist() for name in names)))
        tags = [_describe_tag(names, keys, strings) for keys in distinct]
        recipe: tuple[str, ...] = ()
        for candidate in _TAG_RECIPES:
            parts = tuple(part for part in candidate if any(part in tag for tag in tags))
            if {"POS", "TAG"} & set(parts):
                recipe = parts
                if len({_join(tag, parts) for tag in tags}) <= _MAX_WORKING_TAGS:
                    break
        known = {part for tag in tags for part in tag}
        if not has_morphemes([tag.get("TAG", "") for tag in tags]):
            known.discard(_ENDING)
        elif "TAG" not in recipe:
            recipe = ("POS", _ENDING)
        features = {name for name in wanted if is_feature(name) and known & set(name.split("+"))}
        return cls(attributes, recipe, sorted(features), plain=True)

    def find(self, name: str) -> int | None:
        """The column's index, or None if the training data lacked what it needs."""
        if is_feature(name):
            return len(FIXED) + self.features.index(name) if name in self.features else None
        if name == "pos" and "POS" not in self.attributes or name == "tag":
            return _TAG if self.tag_recipe else None
        if name == "pos" and self.tag_recipe == ("POS",):
            return _TAG
        needs = {"xpos": "TAG", "morph": "MORPH", "lemma": "LEMMA"}.get(name)
        return FIXED.index(name) if needs is None or needs in self.attributes else None

    def encode(self, values: Values, strings: StringStore) -> np.ndarray:
        """`values` holds ORTH and each of `attributes`, as `Doc.to_array` gives them."""
        forms = np.ascontiguousarray(values["ORTH"])
        if self._tag_attributes:
            words = self._encode_tags(values, strings)
        else:
            words = np.zeros((len(forms), self.count), dtype=np.uint32)
        spelling.fill_spelling(words, forms, strings, self.plain)
        if "LEMMA" in self.attributes:
            words[:, _LEMMA] = values["LEMMA"] * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)
        return words

    def _encode_tags(self, values: Values, strings: StringStore) -> np.ndarray:
        names = self._tag_attributes
        keys = np.zeros(len(values["ORTH"]), dtype=np.uint64)
        for name in names:
            keys = keys * np.uint64(0x9E3779B97F4A7C15) + values[name]

        def make_row(word: int) -> np.ndarray:
            tag = _describe_tag(names, [int(values[name][word]) for name in names], strings)
            parts = [self.tag_recipe, ["POS" if "POS" in names else "TAG"], ["TAG"], ["MORPH"]]
            parts += [feature.split("+") for feature in self.features]
            hashes = [crc32(_join(tag, part).encode()) for part in parts]
            row = np.zeros(self.count, dtype=np.uint32)
            row[[_TAG, _POS, *range(_XPOS, self.count)]] = hashes
            return row

        return self._tag_rows.matrix(keys, make_row)

    def to_dict(self) -> dict[str, Any]:
        names = ("attributes", "tag_recipe", "features", "plain")
        return {name: getattr(self, name) for name in names}


def _describe_tag(names: Sequence[str], keys: Sequence[int], strings: StringStore) -> dict:
    tag = {name: strings[key] for name, key in zip(names, keys) if key}
    if tag.get("MORPH") == Morphology.EMPTY_MORPH:
        del tag["MORPH"]
    if "TAG" in tag:
        tag[_ENDING] = tag["TAG"].rpartition("+")[2]
    return {**Morphology.feats_to_dict(tag.get("MORPH", "")), **tag}


def _join(tag: Mapping[str, str], parts: Iterable[str]) -> str:
    return "\t".join(tag.get(part, "_") for part in parts)
