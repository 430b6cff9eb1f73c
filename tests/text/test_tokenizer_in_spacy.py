"""The learned tokenizer, used as spaCy's own is."""

import pickle
import re

import pytest
import spacy
import tiny_language
from spacy.cli.assemble import assemble_cli
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import load_model_from_config
from typer import Context, Typer
from typer.main import get_command

from spacy_depalgos._docs.multiword import find_multiwords, multiword_key


@pytest.fixture
def nlp():
    return pickle.loads(pickle.dumps(tiny_language.pipeline()))


@pytest.fixture
def sourcing(nlp, tmp_path):
    """The pipeline's own config, with every component sourced from it."""
    nlp.tokenizer.add_special_case("kimat", [{"ORTH": "ki"}, {"ORTH": "mat"}])
    nlp.to_disk(tmp_path / "source")
    config = nlp.config.copy()
    config["components"] = {name: {"source": str(tmp_path / "source")} for name in nlp.pipe_names}
    config["initialize"]["components"] = {}
    return config


def words(nlp, text=tiny_language.TEXT + " kimat"):
    return [token.text for token in nlp.make_doc(text)]


def test_assemble_keeps_the_tokenizer_of_the_source(nlp, sourcing, tmp_path):
    sourcing["nlp"]["tokenizer"]["table_bits"] = 12
    sourcing.to_disk(tmp_path / "config.cfg")
    app = Typer()
    app.command()(assemble_cli)
    arguments = tmp_path / "config.cfg", tmp_path / "out", None, False
    assemble_cli(Context(get_command(app)), *arguments)
    assert words(spacy.load(tmp_path / "out")) == words(nlp)


@pytest.mark.parametrize("retrain", [False, True])
def test_training_keeps_it_unless_told_to_retrain(nlp, sourcing, retrain):
    sourcing["initialize"]["tokenizer"] = {"retrain": retrain}
    new = load_model_from_config(sourcing, auto_fill=True)
    doc = Doc(new.vocab, ["Ana", "do", "."], [True, False, False])
    with new.select_pipes(disable=new.pipe_names):
        new.initialize(lambda: [Example(doc, doc)])
    assert (words(new) == words(nlp)) != retrain


def test_a_shared_vocabulary_is_no_source(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    config = {"nlp": {"tokenizer": tiny_language.LEARNED}}
    new = spacy.blank("xx", vocab=spacy.load(tmp_path).vocab, config=config)
    with pytest.raises(ValueError, match="no text to learn from.*copy_from_base_model"):
        new.initialize()


def test_token_match_and_infixes_are_obeyed_and_saved(nlp):
    text = "(ZU-LO) zuzatou-lo bari~tat."
    nlp.tokenizer.token_match = re.compile("zu-lo$", re.IGNORECASE).match
    nlp.tokenizer.infix_finditer = re.compile("~").finditer
    loaded = spacy.blank("xx", config={"nlp": {"tokenizer": tiny_language.LEARNED}})
    loaded.tokenizer.from_bytes(nlp.tokenizer.to_bytes())
    for one in (nlp, loaded, pickle.loads(pickle.dumps(nlp))):
        assert words(one, text) == ["(", "ZU-LO", ")", "zuzatou-lo", "bari", "~", "tat", "."]
    nlp.tokenizer.infix_finditer = None
    assert len(words(nlp, "zuzatou-lo")) == 2


def test_what_is_not_obeyed_or_saved_gives_a_warning(nlp):
    with pytest.warns(UserWarning, match="ignores `suffix_search`"):
        nlp.tokenizer.suffix_search = re.compile("x$").search
    nlp.tokenizer.token_match = lambda text: text == "do"
    assert words(nlp, "do") == ["do"]
    with pytest.warns(UserWarning, match="`token_match` is not saved"):
        nlp.tokenizer.to_bytes()


def test_explain_names_what_made_each_token(nlp):
    nlp.tokenizer.add_special_case("kimat", [{"ORTH": "ki"}, {"ORTH": "mat"}])
    nlp.tokenizer.token_match = re.compile("do$").match
    nlp.tokenizer.infix_finditer = re.compile("~").finditer
    assert nlp.tokenizer.explain("kimat  do www.a.org/b~c Ana~Ana") == [
        *[("SPECIAL-1", "ki"), ("SPECIAL-2", "mat"), ("TOKEN_MATCH", "do")],
        *[("URL_MATCH", "www.a.org/b~c"), ("TOKEN", "Ana"), ("INFIX", "~"), ("TOKEN", "Ana")],
    ]


def test_a_decomposed_accent_stays_with_its_letter(nlp):
    doc = nlp.make_doc("Ana a\u0300 lulut")
    assert [token.text for token in doc] == ["Ana", "a\u0300", "lulut"]
    assert [token._.true_form for token in doc] == ["Ana", "a a", "lulut"]


@pytest.mark.parametrize("text", ["zuza\0tou-lo", "zuzatou-\0lo", "zuzatou-lo\0", "d\0o"])
def test_no_multiword_token_holds_a_nul(nlp, text):
    doc = nlp.make_doc(text)
    assert "\0" in [token.text for token in doc]
    assert not any("\0" in found.text for found in find_multiwords(doc))


def test_a_stored_multiword_token_with_a_nul_is_left_out(nlp):
    doc = Doc(nlp.vocab, ["d\0", "o", "d", "o"], [False, True, False, False])
    doc.user_data.update(
        {multiword_key(0): ("d\0o", "de", "o"), multiword_key(4): ("do", "de", "o")}
    )
    assert [found.text for found in find_multiwords(doc)] == ["do"]
