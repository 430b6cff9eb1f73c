import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from thinc.api import Adam, fix_random_seed

from spacy_depalgos._network.layers.affix_embed import build_affix_embed
from spacy_depalgos._network.layers.vector_guide import folded, guide_by

VOCAB = spacy.blank("en").vocab


def test_what_is_learned_carries_over_to_unseen_words_and_survives_folding():
    fix_random_seed(0)
    seen, unseen = Doc(VOCAB, ["cat", "run"]), Doc(VOCAB, ["Dog", "hop", "zzz"])
    embed = build_affix_embed(2, 0, feature_dropout=0.0).initialize(X=[seen])
    before = embed.predict([unseen])[0]
    guide_by(embed, ["cat", "dog", "run", "hop"], np.eye(2).repeat(2, axis=0))
    assert embed.predict([unseen])[0] == pytest.approx(before)
    optimizer, wanted = Adam(0.02), np.array([[1, -1], [-1, 1]], dtype=np.float32)
    for _ in range(150):
        outputs, backprop = embed.begin_update([seen])
        backprop([outputs[0] - wanted])
        embed.finish_update(optimizer)
    guided = embed.predict([unseen])[0]
    assert guided[:2] == pytest.approx(wanted, abs=0.3)
    with folded(embed):
        plain = build_affix_embed(2, 0).from_bytes(embed.to_bytes())
    for model in (plain, embed):
        assert model.predict([unseen])[0] == pytest.approx(guided, abs=1e-5)


@pytest.mark.parametrize(
    "kind, unseen", [("prefix", ["猫咪", "跑掉"]), ("suffix", ["小猫", "快跑"])]
)
def test_an_affix_guides_words_that_have_no_vector(kind, unseen):
    fix_random_seed(0)
    seen = Doc(VOCAB, ["狗", "走"])
    embed = build_affix_embed(2, 1, feature_dropout=0.0).initialize(X=[seen])
    guide_by(embed, ["狗", "猫", "走", "跑"], np.eye(2).repeat(2, axis=0), kind)
    optimizer, wanted = Adam(0.02), np.array([[1, -1], [-1, 1]], dtype=np.float32)
    for _ in range(150):
        outputs, backprop = embed.begin_update([seen])
        backprop([outputs[0] - wanted])
        embed.finish_update(optimizer)
    guided = embed.predict([Doc(VOCAB, unseen)])[0]
    assert (guided * wanted).min() > 0.3
    with folded(embed):
        assert embed.predict([Doc(VOCAB, unseen)])[0] == pytest.approx(guided, abs=1e-5)


def test_case_dropout_lowers_whole_docs_and_only_in_training():
    fix_random_seed(0)
    docs = [Doc(VOCAB, words) for words in (["Cat", "Cat"], ["cat", "cat"])]
    embed = build_affix_embed(3, 0, feature_dropout=0.0, case_dropout=0.5).initialize(X=docs)
    cased, lower = embed.predict(docs)
    assert not np.allclose(cased, lower)
    outputs = embed.begin_update(docs[:1] * 40)[0]
    counts = [sum(np.allclose(output, one) for output in outputs) for one in (cased, lower)]
    assert sum(counts) == 40 and min(counts) > 10
