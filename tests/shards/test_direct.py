"""`parse` without Docs must write the same bytes as with them."""

import pickle
from random import Random

import pytest
import spacy
import tiny_language
from small_parsers import PARSERS
from support import TEXTS, reconfigured, trained

from spacy_depalgos._shards import counting, parsing
from spacy_depalgos._shards.direct import can_parse_directly
from spacy_depalgos._shards.formats import InputFormat
from spacy_depalgos._shards.inputs import Inputs

pytestmark = pytest.mark.filterwarnings("ignore:.*(in pieces|U.FFFD)")
PIECES = [*" ".join(TEXTS).split(), *tiny_language.TEXT.split(), "à", "do", "Porto Velho", "don't"]
PIECES += ["\n", "\n\n", "\u00a0", "_", "#", "“Zoe\u0301”", "\ufffd", "a@b.org", "…", "漢字", "\0"]
PARSE = parsing.ParseJob("", "", name_files=True)


def odd_text(seed):
    random = Random(seed)
    text = "".join(random.choice(PIECES) + " " * (random.random() < 0.9) for _ in range(600))
    return f"{text}\n\n{'the dog and , ' * 60}\n\nà\n\nfifatou-lo à"


def both_ways(nlp, layout, tmp_path, monkeypatch, module=parsing, job=PARSE):
    assert can_parse_directly(nlp)
    (tmp_path / "in.txt").write_text(odd_text(0), encoding="utf-8")
    shards = list(Inputs([tmp_path / "in.txt"], layout, words_per_shard=300))
    monkeypatch.setattr(module, "worker_pipeline", lambda *_, **__: nlp)
    with monkeypatch.context() as patch:
        patch.setattr(module, "can_parse_directly", lambda _: False)
        with_docs = list(map(job, shards))
    return with_docs, list(map(job, shards))


@pytest.mark.parametrize("key", sorted(set(PARSERS) - {"biaffine", "ensemble"}))
def test_each_parser(key, tmp_path, monkeypatch):
    with_docs, direct = both_ways(reconfigured(key), InputFormat.text, tmp_path, monkeypatch)
    assert direct == with_docs


@pytest.mark.parametrize("layout", sorted(set(InputFormat) - {InputFormat.conllu}))
def test_each_layout_with_multiword_tokens_and_lemmas(layout, tmp_path, monkeypatch):
    nlp = pickle.loads(pickle.dumps(tiny_language.pipeline()))
    with_docs, direct = both_ways(nlp, layout, tmp_path, monkeypatch)
    assert direct == with_docs


def test_a_pipeline_that_needs_docs_gets_them():
    foreign = reconfigured("swap")
    foreign.add_pipe("merge_entities")
    rules = {"childless": {"@misc": "spacy_depalgos.RejectChildless.v1", "words": ["the"]}}
    pipelines = [foreign, trained("ensemble"), trained("biaffine"), spacy.blank("en")]
    pipelines += [
        reconfigured("swap", confidence=True),
        reconfigured("astar", rejection_rules=rules),
    ]
    assert not any(map(can_parse_directly, pipelines))


@pytest.mark.parametrize("layout", [InputFormat.paragraphs, InputFormat.lines])
def test_a_dlm_gets_the_same_counts(layout, tmp_path, monkeypatch):
    nlp = pickle.loads(pickle.dumps(tiny_language.pipeline()))
    job = counting.CountJob(3, "any")
    with_docs, direct = both_ways(nlp, layout, tmp_path, monkeypatch, counting, job)
    assert direct == with_docs
