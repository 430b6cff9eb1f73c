import numpy as np
import pytest
import spacy
from spacy.lang.lex_attrs import word_shape
from spacy.strings import get_string_id
from spacy.tokens import Doc

from spacy_depalgos._network.kernels.form_features import spelling_keys
from spacy_depalgos._network.layers.affix_embed import build_affix_embed, form_vectors
from spacy_depalgos._network.layers.rounded_table import rounded_table

LETTERS = list("aaaaaAbZ19²..-’\0éÉßİǅΣ日🍕\u0301")


def random_forms(count):
    random = np.random.default_rng(0)
    lengths = [*random.integers(1, 20, count), 99, 100]
    return ["".join(LETTERS[i] for i in random.integers(len(LETTERS), size=n)) for n in lengths]


@pytest.mark.parametrize("affix_length", [0, 4])
def test_the_keys_are_spacy_s_for_the_features_texts(affix_length):
    forms = [*random_forms(500), "", "aaaaaaAAAAA111111.....", "\0" * 6]
    for form, keys in zip(forms, spelling_keys(forms, affix_length, str).tolist()):
        lower = form.lower()
        features = [f"form {lower}", f"shape {word_shape(form)}"]
        for length in range(1, min(affix_length, len(lower)) + 1):
            features += f"prefix {lower[:length]}", f"suffix {lower[-length:]}"
        assert keys == [*map(get_string_id, features), *[0] * (len(keys) - len(features))]


def test_compiled_vectors_are_the_layer_s_also_after_the_cache_has_filled():
    vocab, forms = spacy.blank("xx").vocab, random_forms(200)
    doc = Doc(vocab, forms * 2)
    layer = build_affix_embed(5).initialize(X=[doc[50:-50].as_doc()])
    embed = form_vectors(layer, *rounded_table(layer))
    many = np.array([vocab.strings.add(str(number)) for number in range(33_000)], dtype=np.uint64)
    for _ in range(2):
        vectors, types = embed(doc.to_array("ORTH"), vocab.strings)
        assert len(vectors) == len(set(forms))
        assert vectors[types] == pytest.approx(layer.predict([doc])[0], abs=0.01)
        embed(many, vocab.strings)
