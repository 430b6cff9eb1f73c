import copy

import numpy as np
import pytest
import spacy
import srsly
from small_parsers import PARSERS
from support import ROOT, TEXTS, arcs, assert_trees, mutate, reconfigured, trained

from spacy_depalgos._core import storage
from spacy_depalgos._docs.contractions import expanded

FIXTURES = ROOT / "tests" / "saved"


def test_every_format_version_has_fixtures():
    versions = {folder.name for folder in FIXTURES.glob("format-*")}
    assert versions == {f"format-{version + 1}" for version in range(storage.FORMAT_VERSION)}


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("format-*/*")), ids=lambda path: path.name)
def test_saved_pipelines_parse_as_they_did(folder):
    nlp = spacy.load(folder, exclude=[] if (folder / "tokenizer").exists() else ["tokenizer"])
    expected = srsly.read_json(folder / "expected.json")
    for doc, tokens in zip(map(expanded, nlp.pipe(expected)), expected.values(), strict=True):
        found = [[t.tag_, t.head.i, t.dep_, t.lemma_, t._.true_form, t.ent_type_] for t in doc]
        assert [row[: len(tokens[0])] for row in found] == tokens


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


@pytest.mark.slow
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
