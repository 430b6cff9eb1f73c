import copy
from contextlib import suppress

import numpy as np
import pytest
import spacy
import srsly
from small_parsers import PARSERS
from support import ROOT, TEXTS, arcs, assert_trees, reconfigured, trained

from spacy_depalgos._core import storage

FIXTURES = ROOT / "tests" / "saved"


def test_every_format_version_has_fixtures():
    versions = {folder.name for folder in FIXTURES.glob("format-*")}
    assert versions == {f"format-{version + 1}" for version in range(storage.FORMAT_VERSION)}


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("format-*/*")), ids=lambda path: path.name)
def test_saved_pipelines_parse_as_they_did(folder):
    nlp = spacy.load(folder, exclude=["tokenizer"])
    expected = srsly.read_json(folder / "expected.json")
    for doc, tokens in zip(nlp.pipe(expected), expected.values(), strict=True):
        assert [[token.tag_, token.head.i, token.dep_] for token in doc] == tokens


@pytest.mark.parametrize(
    "damage, message",
    [
        (lambda blob: b"", "not a spacy-depalgos model"),
        (lambda blob: blob[: len(blob) // 2], "truncated"),
        (lambda blob: blob[:-1], "truncated"),
        (lambda blob: blob[:99] + bytes([blob[99] ^ 1]) + blob[100:], "corrupt"),
        (lambda blob: blob[:8] + b"\x63" + blob[9:], "format 99.*upgrade"),
        (lambda blob: trained("swap").get_pipe("tagger").to_bytes(), "holds a Tagger"),
        (lambda blob: trained("arc_standard").get_pipe("parser").to_bytes(), "`swapping` = False"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, damage, message):
    trained("swap").to_disk(tmp_path)
    file = tmp_path / "parser" / "model"
    file.write_bytes(damage(file.read_bytes()))
    with pytest.raises(ValueError, match=f"parser.model: .*{message}"):
        spacy.load(tmp_path)


def mutate(value, random):
    """Change one leaf, or drop one item, somewhere in nested data."""
    if isinstance(value, dict | list) and value and random.random() < 0.93:
        keys = list(value) if isinstance(value, dict) else range(len(value))
        key = keys[random.integers(len(keys))]
        if random.random() < 0.1:
            del value[key]
        else:
            value[key] = mutate(value[key], random)
        return value
    if isinstance(value, np.ndarray) and value.size:
        changed = value.copy()
        changed.flat[random.integers(value.size)] = np.array(random.choice([-1, 2**30])).astype(
            value.dtype
        )
        options = [changed, value[:-1], value.astype(np.float64), value.ravel()]
        return options[random.integers(len(options))]
    if isinstance(value, bytes):
        with suppress(ValueError):
            return srsly.msgpack_dumps(mutate(srsly.msgpack_loads(value), random))
    options = [None, -1, 0, 3, 2**31 - 1, float("nan"), "x", [], [0], {}]
    return options[random.integers(len(options))]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("key, name", [*((key, "parser") for key in PARSERS), ("swap", "tagger")])
def test_wrong_contents_with_a_right_checksum_are_refused_or_harmless(key, name):
    nlp, random = reconfigured(key), np.random.default_rng(0)
    component = nlp.get_pipe(name)
    blob, refused = component.to_bytes(), 0
    original = storage.unpack(blob)
    for _ in range(60):
        try:
            component.from_bytes(storage.pack(mutate(copy.deepcopy(original), random)))
            assert_trees(nlp(TEXTS[1]))
        except ValueError:
            refused += 1
    assert refused > 10
    fresh = reconfigured(key)
    fresh.get_pipe(name).from_bytes(blob)
    assert arcs(fresh(TEXTS[1])) == arcs(trained(key)(TEXTS[1]))
