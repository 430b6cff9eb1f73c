"""`compare --text`: several pipelines on a user's own sentence."""

import re
from pathlib import Path

import pytest
import spacy
from spacy.language import Language

from spacy_depalgos._catalog.ready import read_index
from spacy_depalgos.cli.compare import _PAPERS


@Language.factory("star_tree", assigns=["token.head", "token.dep"])
def make_star_tree(nlp, name, root, label):
    def parse(doc):
        for token in doc:
            token.head, token.dep_ = doc[root], "ROOT" if token.i == root else label
        return doc

    return parse


@pytest.fixture
def models(command):
    """Each hangs all words under one. The last cuts at spaces and at hyphens."""
    for name, root, label in [("a", 0, "dep"), ("b", 1, "dep"), ("c", 1, "dep"), ("d", 1, "obj")]:
        nlp = spacy.blank("xx")
        nlp.add_pipe("star_tree", config={"root": root, "label": label})
        if name != "d":
            nlp.tokenizer.infix_finditer = None
        nlp.to_disk(name)


def test_arcs_unlike_the_commonest_are_marked(command, models):
    status, out, err = command("compare", "--text", "Dogs well-fed 犬", "a", "b", "c", "d")
    assert (status, err) == (0, "")
    assert out.splitlines()[2:6] == [
        "            a       b       c       d",
        "1 Dogs     *0 root  2 dep   2 dep  *2 obj",
        "2 well-fed *1 dep   0 root  0 root  0 root",
        "3 犬       *1 dep   2 dep   2 dep  *2 obj",
    ]
    assert "1 Dogs\n    root: a\n    dep of 2 well-fed: b, c\n    obj of 2 well-fed: d\n" in out
    assert not Path("compare.html").exists()


def test_agreement_is_said(command, models):
    out = command("compare", "--text", "-", "b", "c", stdin="Dogs bark").out
    assert "They agree on every arc." in out and not re.search(r"\*\d", out)


def test_text_stays_text_on_the_page_and_the_terminal(command, models):
    out = command("compare", "--text", "a<script>b c\x1b]0d", "a", "b", "-o", "page.html").out
    page = Path("page.html").read_text("utf-8")
    assert "\x1b" not in out and "<script" not in page and "a&lt;script&gt;b" in page
    assert page.count('<svg class="tree"') == 2 and page.count('<path class="wrong-head"') == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--text", " \n", "a"], "no words"),
        (["--text", "Dogs bark", "a", "blank:xx"], "blank:xx gives no trees"),
        (["--text", "caf\udce9 au lait", "a"], "encoding"),
        (["Dogs bark"], "or give --text"),
    ],
)
def test_bad_input(command, models, arguments, message):
    status, out, err = command("compare", *arguments)
    assert (status, out) == (1, "") and message in err


def test_the_default_is_all_the_papers_parsers():
    assert list(_PAPERS) == list(read_index()["en_depalgos_papers"])
