import numpy as np
import pytest
import spacy
from demo_dlm import demo_dlm
from small_parsers import PARSERS, SMALL, only
from support import TEXTS, arcs, build, demo_examples, fit, one_sentence, trained

from spacy_depalgos._core import storage

WORDS = ["The", "dog", "followed", "us", "home"]


@pytest.mark.parametrize("key, n_trees", [("graph", 143), ("spanning", 5**4), ("dlm", 8)])
def test_exact_lists_reach_every_tree_and_a_beam_gives_its_own(key, n_trees):
    nlp = trained(key)
    parser, doc = nlp.get_pipe("parser"), nlp(one_sentence(nlp, WORDS))
    layout = parser._lay_out([doc])
    scores = parser._find_trees(layout, 1000)[0].scores[0]
    assert 1 <= np.isfinite(scores).sum() <= n_trees
    assert key == "dlm" or np.isfinite(scores).sum() == n_trees
    assert parser.nbest(doc, 1000)[0].heads == [token.head.i for token in doc]


def test_the_dlm_is_saved_inside_the_pipeline_and_is_used(tmp_path):
    table = tmp_path / "demo.dlm"
    table.write_bytes(demo_dlm().read_bytes())
    nlp = build(PARSERS["dlm"])
    nlp.config["initialize"]["components"]["parser"] = {"dlm": str(table)}
    fit(nlp, demo_examples(nlp, keep_tags=True), epochs=2).to_disk(tmp_path / "pipeline")
    table.unlink()
    loaded = spacy.load(tmp_path / "pipeline")
    assert [arcs(loaded(text)) for text in TEXTS] == [arcs(nlp(text)) for text in TEXTS]
    parser, doc = loaded.get_pipe("parser"), loaded(one_sentence(loaded, WORDS))
    score = parser.nbest(doc, 1)[0].score
    assert score == nlp.get_pipe("parser").nbest(doc, 1)[0].score
    saved = storage.unpack(parser.to_bytes())
    saved["state"]["dlm"] = np.zeros(1, dtype=np.uint32)
    assert parser.from_bytes(storage.pack(saved)).nbest(doc, 1)[0].score != score


def test_damaged_buckets_are_refused_or_harmless():
    nlp = build(PARSERS["dlm"]).from_bytes(trained("dlm").to_bytes(exclude=["config.cfg"]))
    parser = nlp.get_pipe("parser")
    saved = storage.unpack(parser.to_bytes())
    for slots in (np.zeros(0, dtype=np.uint32), np.zeros(4, dtype=np.uint8), None):
        saved["state"]["dlm"] = slots
        with pytest.raises(ValueError, match="Cannot load 'parser'"):
            parser.from_bytes(storage.pack(saved))
    saved["state"]["dlm"] = np.full(9, 5, dtype=np.uint32)
    parser.from_bytes(storage.pack(saved))
    assert nlp(TEXTS[1]).has_annotation("DEP")


@pytest.mark.parametrize(
    "settings, has_table, message",
    [
        ({}, False, "dlm build"),
        ({"dlm_order": 4}, True, "--order 4"),
        ({"attributes": ["TAG"]}, True, "counted with POS tags"),
    ],
)
def test_a_missing_or_unsuitable_dlm_is_explained(settings, has_table, message):
    nlp = build(only("depalgos_dlm", model=SMALL, **settings))
    examples = demo_examples(nlp, "dev", keep_tags=True)
    with pytest.raises(ValueError, match=message):
        nlp.get_pipe("parser").initialize(examples.copy, dlm=demo_dlm() if has_table else None)


@pytest.mark.parametrize(
    "config, message",
    [
        ({"projective": False}, "set `order` = 1"),
        ({"order": 3}, "`order` must be one of"),
        ({"model": {"templates": {"cousin": []}}}, "cousin"),
    ],
)
def test_impossible_settings_are_explained(config, message):
    with pytest.raises(ValueError, match=message):
        spacy.blank("en").add_pipe("depalgos_graph", config=config)
