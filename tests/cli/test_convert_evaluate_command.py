import gzip
import json
import os
from pathlib import Path

import pytest
from spacy.tokens import DocBin
from spacy.vocab import Vocab

GOLD = """\
# sent_id = 1
# text = Zoë can't
1\tZoë\tZoë\tPROPN\tNNP\t_\t2\tnsubj\t2:nsubj\tGloss=name
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_
2\tca\tcan\tAUX\tMD\t_\t0\troot\t0:root\t_
3\tn't\tnot\tPART\tRB\t_\t2\tadvmod\t2:advmod\t_
3.1\tgo\tgo\tVERB\t_\t_\t_\t_\t2:xcomp\t_

"""


@pytest.fixture
def gold(tmp_path):
    (tmp_path / "gold.conllu").write_text(GOLD * 3, encoding="utf-8")
    return tmp_path / "gold.conllu"


def test_convert_there_and_back(command, gold):
    assert command("convert", gold, "new/a.spacy", "--sentences-per-doc", 2).status == 0
    assert [len(doc) for doc in DocBin().from_disk("new/a.spacy").get_docs(Vocab())] == [6, 3]
    assert command("convert", "new", "back.conllu.gz").status == 0
    assert gzip.decompress(Path("back.conllu.gz").read_bytes()).decode() == GOLD * 3


def test_convert_needs_no_tokenizer_but_a_known_language(command, gold):
    assert command("convert", gold, "a.spacy", "--lang", "ja").status == 0
    assert "no language 'qq'" in command("convert", gold, "a.spacy", "--lang", "qq").err


@pytest.mark.skipif("DEPALGOS_TREEBANKS" not in os.environ, reason="needs real treebanks")
def test_real_treebank_survives_convert(command):
    source = Path(os.environ["DEPALGOS_TREEBANKS"], "la_perseus", "la_perseus-ud-dev.conllu")
    assert command("convert", source, "a.spacy").status == 0
    assert command("convert", "a.spacy", "-").out == source.read_text("utf-8")


def test_evaluate_a_file(command, gold):
    Path("system.conllu").write_text(GOLD * 2 + GOLD.replace("2\tnsubj", "2\tobj"), "utf-8")
    finished = command("evaluate", gold, "system.conllu", "--output", "metrics/a.json")
    scores = json.loads(Path("metrics/a.json").read_text())
    assert (scores["uas"], scores["las"], scores["crossing"]) == (100, 88.89, None)
    assert finished.out.split()[:4] == ["UAS", "100.00", "LAS", "88.89"]


def test_a_pipeline_sees_gold_tags_only_if_asked(command, gold, stock_pipeline):
    blind = json.loads(command("evaluate", gold, stock_pipeline, "-o", "-").out)
    assert (blind["words"], blind["sentences"], blind["xpos"], blind["upos"]) == (100, 100, 0, 0)
    given = json.loads(command("evaluate", gold, stock_pipeline, "-o", "-", "--gold-tags").out)
    assert (given["xpos"], given["upos"]) == (100, 100)
    assert given["las"] < 100


def test_evaluate_names_a_missing_file(command, gold):
    assert (
        command("evaluate", gold, "no.conllu").err == "error: no.conllu: no such file or folder\n"
    )
