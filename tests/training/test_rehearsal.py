from itertools import islice

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from support import reconfigured, trained

from spacy_depalgos._network.layers.dense import add_outputs, parameter
from spacy_depalgos._network.optimizers.stepping import Excursion
from spacy_depalgos._training.adapting.recombining import recombined
from spacy_depalgos._training.adapting.rehearsal import rehearsal_docs


@pytest.mark.parametrize("lang", ["de", "en", "es", "fr", "ja", "ko", "pt", "ru", "zh", "nl"])
def test_every_ready_language_has_text_to_rehearse(lang):
    nlp = spacy.blank("xx")
    nlp.lang = lang
    assert (len(rehearsal_docs(nlp, "", 0)) > 30) == (lang != "nl")


def test_variants_make_up_for_too_little_text(tmp_path):
    (tmp_path / "raw.txt").write_text("The cat slept on a mat.\nA dog saw the old man.\n")
    docs = rehearsal_docs(trained("swap"), str(tmp_path / "raw.txt"), 300)
    assert docs[0].text.strip() == "The cat slept on a mat."
    assert 280 < sum(map(len, docs)) <= 300 and len({doc.text for doc in docs}) > 2


def test_only_phrases_with_the_same_part_are_exchanged():
    vocab, deps = spacy.blank("en").vocab, ["det", "nsubj", "ROOT", "advmod"]
    docs = [
        Doc(vocab, text.split(), heads=[1, 2, 2, 2], deps=deps)
        for text in ("the cat slept well", "a dog barked twice")
    ]
    variants = [text.split() for text in islice(recombined(docs), 400)]
    assert [set(words) for words in zip(*variants, strict=True)] == [
        {first.text, second.text} for first, second in zip(*docs)
    ]
    assert ["a", "dog", "slept", "well"] in variants


def test_an_excursion_goes_part_of_the_way_back_but_for_what_is_new():
    model = reconfigured("neural").get_pipe("parser").model
    labels, fresh, attrs = model.get_ref("label_query"), model.get_ref("tagger"), {*model.attrs}
    start, excursion = parameter(labels, "bias").copy(), Excursion(model, [fresh])
    excursion.set_boldness(5)
    add_outputs(labels, np.float32([7]))
    parameter(labels, "bias")[:-1] += 1
    parameter(fresh, "bias")[:] = 3
    excursion.come_back()
    excursion.end()
    assert parameter(labels, "bias") == pytest.approx([*start + 0.65, 7], abs=1e-5)
    assert (parameter(fresh, "bias") == 3).all() and {*model.attrs} == attrs
