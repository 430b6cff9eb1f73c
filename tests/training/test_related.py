import shutil
from pathlib import Path

import pytest
from spacy.vocab import Vocab

from spacy_depalgos._training.recipe.check import check
from spacy_depalgos._training.recipe.plans import Plan
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos.treebank.docs import read_docs

ASSETS = Path(__file__).parents[2] / "assets"
OTHER = """\
1	Ela	ela	PRON	PP	Case=Nom	2	nsubj:odd	_	_
2	ri	rir	VERB	V	Mood=Ind	0	root	_	_

1	um	um	NUM	N	_	0	root	_	_
2	livro	livro	NOUN	N	_	1	clf	_	_

"""


def project_with(tmp_path, *related):
    shutil.copytree(ASSETS, tmp_path / "demo")
    return Project(
        treebank="demo", data_dir=str(tmp_path / "demo"), folder=tmp_path, related=related
    )


def related_shards(project):
    plan = Plan(project)
    plan.corpora()
    shards = plan.related()
    plan.recipe.run()
    return shards


def test_only_what_the_treebank_has_carries_over(tmp_path):
    (tmp_path / "pt_x").mkdir()
    (tmp_path / "pt_x" / "pt_x-ud-train.conllu").write_text(OTHER, "utf-8")
    [doc] = read_docs(related_shards(project_with(tmp_path, "pt_x")), Vocab())
    assert [(t.text, t.pos_, t.tag_, t.has_morph(), t.dep_) for t in doc] == [
        ("Ela", "PRON", "", False, "nsubj"),
        ("ri", "VERB", "", False, "ROOT"),
    ]


def test_a_parser_without_an_encoder_refuses_them(tmp_path):
    shutil.copytree(ASSETS.with_name("configs"), tmp_path / "configs")
    with pytest.raises(ValueError, match="leave out --related"):
        check(project_with(tmp_path, "demo"))


def test_a_missing_treebank_is_named(tmp_path):
    with pytest.raises(ValueError, match="The data 'pt_x'"):
        related_shards(project_with(tmp_path, "pt_x"))
