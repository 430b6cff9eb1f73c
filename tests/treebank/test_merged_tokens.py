import numpy as np
import pytest
import tiny_language
from spacy.vocab import Vocab

from spacy_depalgos._docs.contractions import expanded
from spacy_depalgos._parsers.confidence.extensions import register_confidence, write_confidence
from spacy_depalgos.treebank import read_docs, sentences_from_docs


def test_a_root_relation_and_confidence_are_written_after_a_merge(tmp_path):
    (tmp_path / "a.tab").write_text("Old\tA\t2\tamod\ndogs\tN\t3\tsubj\nbark\tV\t0\tpred\n")
    [doc] = read_docs(tmp_path / "a.tab", Vocab())
    register_confidence()
    write_confidence([doc], [0, 3], np.array([0, 3]), np.array([0.1, 0.2, 0.3]), np.array([0.5]))
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:2])
    [sentence] = sentences_from_docs([doc])
    assert [(word.form, word.deprel, word.misc) for word in sentence.words] == [
        ("Old dogs", "subj", "HeadConfidence=0.2000"),
        ("bark", "pred", "HeadConfidence=0.3000"),
    ]


@pytest.mark.parametrize("start", [3, 4])
def test_a_merged_token_that_holds_a_space_keeps_it_in_the_text(start):
    # With a token for each word, as a stored Doc may have it.
    doc = expanded(tiny_language.pipeline()("Ana fifatou-lo à lulut.")).copy()
    assert doc[4].is_space
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[start : start + 2])
    assert " ".join(item.comment("text") for item in sentences_from_docs([doc])) == doc.text
