"""`parse` without Docs must write the same bytes as with them."""

import json
import pickle
from random import Random

import numpy as np
import pytest
import spacy
import tiny_language
from small_parsers import PARSERS
from support import TEXTS, reconfigured, trained

from spacy_depalgos._docs.contractions import expanded
from spacy_depalgos._shards import contents, counting, parsing
from spacy_depalgos._shards.direct import can_parse_directly
from spacy_depalgos._shards.formats import InputFormat
from spacy_depalgos._shards.inputs import Inputs
from spacy_depalgos._shards.worker_pipelines import WorkerPipeline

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
    pipeline = WorkerPipeline(nlp)
    monkeypatch.setattr(module, "worker_pipeline", lambda *_, **__: pipeline)
    with monkeypatch.context() as patch:
        patch.setattr(pipeline, "direct", None)
        with_docs = list(map(job, shards))
    return with_docs, list(map(job, shards))


@pytest.mark.parametrize("key", sorted(set(PARSERS) - {"biaffine", "ensemble"}))
def test_each_parser(key, tmp_path, monkeypatch):
    with_docs, direct = both_ways(reconfigured(key), InputFormat.text, tmp_path, monkeypatch)
    assert direct == with_docs


@pytest.mark.parametrize(
    "layout", sorted(set(InputFormat) - {InputFormat.conllu, InputFormat.jsonl})
)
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


def test_a_subclass_or_a_replaced_method_gets_docs():
    subclassed, patched = reconfigured("swap"), reconfigured("swap")
    tagger = subclassed.get_pipe("tagger")
    tagger.__class__ = type("Mine", (type(tagger),), {"set_annotations": lambda *_: None})
    patched.get_pipe("parser").predict = lambda docs: None
    assert not can_parse_directly(subclassed) and not can_parse_directly(patched)


def test_the_vocabulary_keeps_its_attributes(tmp_path):
    nlp = reconfigured("swap")
    (tmp_path / "in.txt").write_text("Zebras ate 31 figs.")
    WorkerPipeline(nlp).direct.parse(*Inputs([tmp_path / "in.txt"]))
    doc = nlp("Zebras ate 31 Plums")
    assert (doc[0].lower_, doc[2].like_num, doc[3].shape_) == ("zebras", True, "Xxxxx")


def test_entities_and_records_are_written_alike(tmp_path, monkeypatch):
    nlp = pickle.loads(pickle.dumps(tiny_language.pipeline()))
    kinds = np.array([0, *map(nlp.vocab.strings.add, ["ORG", "a|b"])], dtype=np.uint64)
    parser, found = type(nlp.get_pipe("parser")), {}

    def fill_table(self, table, fill=parser._fill_table):
        fill(self, table)
        random = np.random.default_rng(0)
        types = kinds[random.integers(3, size=table.offsets[-1])]
        goes_on = (types == np.roll(types, 1)) & (table.columns["SENT_START"] != 1)
        found.update(ENT_IOB=np.where(types == 0, 2, np.where(goes_on, 1, 3)), ENT_TYPE=types)
        for name, values in found.items():
            table.write(name, values)

    def parse_docs(*arguments, parse=contents.parse_passages):
        docs = list(map(expanded, parse(*arguments)))
        columns = np.column_stack([values.astype(np.uint64) for values in found.values()])
        for doc, part in zip(docs, np.split(columns, np.cumsum(list(map(len, docs))))):
            doc.from_array(list(found), part)
        return docs

    pipeline = WorkerPipeline(nlp)
    monkeypatch.setattr(parser, "_fill_table", fill_table)
    monkeypatch.setattr(contents, "parse_passages", parse_docs)
    monkeypatch.setattr(parsing, "worker_pipeline", lambda *_, **__: pipeline)
    monkeypatch.setattr("spacy_depalgos.treebank._table_writer._MOST_OPENING_CHARACTERS", 0)
    (tmp_path / "in.jsonl").write_text(json.dumps({"text": odd_text(1), "id": "a"}))
    [shard] = Inputs([tmp_path / "in.jsonl"])
    direct = PARSE(shard)
    assert rb"NE=I-a\pb|SpaceAfter=No" in direct and PARSE(shard) == direct
    pipeline.direct = None
    assert PARSE(shard) == direct
