import pytest
from spacy.vocab import Vocab

from spacy_depalgos.treebank import read_docs

ROWS = [("Take", "O"), ("folic", "B-DRUG"), ("acid", "I-DRUG"), ("#", "O"), ("zinc", "B-DRUG")]
LAYOUTS = ["{w}\t{t}", "{w} {t}", "{w}\tNN\t{t}", "{w} NN B-NP {t}", "{w}\tNN\tI-NP\t{t}"]
LAYOUTS += ["{n}\t{w}\t{t}", "{n}\t{w}\t{t}\tO", "{n}\t{w}\t{t}\t-\t-", "{t}\t{w}", "{w}   {t} "]


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "ner.conll").write_text(content)
        return next(read_docs(tmp_path / "ner.conll", Vocab()))

    return read


def entities(doc):
    return [(entity.text, entity.label_) for entity in doc.ents]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_tags_are_entities_and_nothing_else(read, layout):
    lines = "".join(layout.format(n=n, w=w, t=t) + "\n" for n, (w, t) in enumerate(ROWS, 1))
    doc = read(f"# sent_id = 1\n{lines}\n{lines}")
    assert entities(doc) == [("folic acid", "DRUG"), ("zinc", "DRUG")] * 2
    assert [token.text for token in doc] == [word for word, _ in ROWS] * 2
    assert not any(map(doc.has_annotation, ["TAG", "POS", "DEP"]))


def test_iob1_and_document_marks(read):
    doc = read("-DOCSTART- -X- O\n\nin IN O\nOslo NNP I-LOC\n\nRome NNP I-LOC\nLima NNP B-LOC\n")
    assert entities(doc) == [("Oslo", "LOC"), ("Rome", "LOC"), ("Lima", "LOC")] and len(doc) == 4


def test_a_faulty_tag_is_named(read):
    with pytest.raises(ValueError, match=r"ner.conll, line 3: .*B_DRUG"):
        read("Take\tO\nsome\tO\nzinc\tB_DRUG\n")
