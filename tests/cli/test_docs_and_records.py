"""Docs out, JSON records in, and entities in either format."""

import json
from functools import partial
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc, DocBin

from spacy_depalgos._shards.inputs import Inputs
from spacy_depalgos.treebank import read_docs, read_sentences

PARAGRAPHS = ["Ada  King left New\nYork.", "Nothing here.", "Cafe\u0301s of New York, Ada King."]
RECORDS = [
    {"id": 7, "text": " Ada King left.\r\n\r\nNew York slept. ", "tags": ["a", {"b": None}]},
    {
        "text": "Rain",
        "note": "two\nlines\u2028 e\u0301 \ufffd \0",
        "conllu": "mine",
        "_conllu": 1.5,
    },
    {"text": "Snow"},
]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    gap = {"IS_SPACE": True, "OP": "?"}
    nlp.add_pipe("entity_ruler").add_patterns(
        [
            {"label": "PERSON", "pattern": [{"TEXT": "Ada"}, gap, {"TEXT": "King"}]},
            {"label": "big city", "pattern": [{"TEXT": "New"}, gap, {"TEXT": "York"}]},
        ]
    )
    nlp.to_disk(path := tmp_path_factory.mktemp("entities"))
    return path


@pytest.fixture(autouse=True)
def files(command, monkeypatch):
    monkeypatch.setattr("spacy_depalgos.cli.parse.Inputs", partial(Inputs, words_per_shard=1))
    Path("a.txt").write_text("\n\n".join(PARAGRAPHS) + "\n", encoding="utf-8", newline="")
    Path("r.jsonl").write_text("".join(json.dumps(record) + "\n" for record in RECORDS))


def stored(path):
    return list(DocBin().from_disk(path).get_docs(spacy.blank("en").vocab))


def entities(docs):
    return [(" ".join(span.text.split()), span.label_) for doc in docs for span in doc.ents]


ENTITIES = [("Ada King", "PERSON"), ("New York", "big city")]
ENTITIES += ENTITIES[::-1]


def test_docs_are_those_that_the_pipeline_gives(command, model):
    assert command("parse", "a.txt", "-m", model, "-o", "o.spacy", "--html", "o.html").status == 0
    docs = stored("o.spacy")
    assert [doc.to_json() for doc in docs] == [
        d.to_json() for d in spacy.load(model).pipe(PARAGRAPHS)
    ]
    assert entities(docs) == ENTITIES and "Nothing" in Path("o.html").read_text(encoding="utf-8")
    assert sorted(path.name for path in Path().iterdir()) == [
        "a.txt",
        "o.html",
        "o.spacy",
        "r.jsonl",
    ]


def test_docs_resume_and_know_their_place(command, model):
    arguments = ["parse", "a.txt", "b.txt", "-m", model, "--offsets", "-o"]
    Path("b.txt").write_bytes(b"\xff")
    assert command(*arguments, "o.spacy").status == 1 and not Path("o.spacy").exists()
    Path("b.txt").write_text(" Mended")
    assert "resumed: 3 of 4" in command(*arguments, "o.spacy").err
    command(*arguments, "at-once.spacy", "--workers", 2)
    assert Path("o.spacy").read_bytes() == Path("at-once.spacy").read_bytes()
    for doc in stored("o.spacy"):
        text = Path(doc.user_data["depalgos_file"]).read_text(encoding="utf-8")
        assert text.startswith(doc.text, doc.user_data["depalgos_offset"])


def test_user_data_is_kept_as_far_as_it_can_be(command, monkeypatch):
    def make_doc(text):
        return Doc(nlp.vocab, text.split(), user_data={"kept": [1], "odd": object()})

    nlp = spacy.blank("xx")
    nlp.tokenizer = make_doc
    monkeypatch.setattr("spacy.load", lambda *_, **__: nlp)
    assert "'odd'" in command("parse", "-m", "with-data", "-o", "o.spacy", stdin="Rain").err
    assert stored("o.spacy")[0].user_data == {"kept": (1,)}


def test_no_input_gives_no_docs(command, model):
    assert command("parse", "-m", model, "-o", "o.spacy").status == 0 and stored("o.spacy") == []


def test_what_a_docbin_cannot_hold_is_refused(command, model, monkeypatch):
    parse = partial(command, "parse", "a.txt", "-m", model, "-o")
    assert "one tree" in parse("o.spacy", "--nbest", 2).err
    assert "compressed already" in parse("o.spacy.gz").err
    monkeypatch.setattr("spacy_depalgos.treebank._docbin_writer._LONGEST_FIELD", 1000)
    assert "in parts" in parse("o.spacy").err and not Path("o.spacy").exists()


def test_entities_go_through_conllu_and_back(command, model):
    command("parse", "a.txt", "-m", model, "-o", "o.conllu")
    assert [word.misc for word in next(read_sentences("o.conllu")).words] == [
        *("NE=B-PERSON", "NE=I-PERSON", "_"),
        *(r"NE=B-big\scity", r"NE=I-big\scity|SpaceAfter=No", "_"),
    ]
    docs = list(read_docs("o.conllu", spacy.blank("en").vocab, sentences_per_doc=1))
    assert entities(docs) == ENTITIES and {token.ent_iob_ for token in docs[1]} == {"O"}
    command("convert", "o.conllu", "o.spacy", "--sentences-per-doc", 1)
    assert command("convert", "o.spacy", "-").out == Path("o.conllu").read_text(encoding="utf-8")


def test_a_treebank_gets_the_entities_of_a_pipeline_that_finds_them(command, model):
    command("parse", "a.txt", "-m", model, "-o", "right.conllu")
    right = Path("right.conllu").read_text(encoding="utf-8")
    wrong = right.replace("NE=B-PERSON", "ner=S-ORG").replace("\t_\n", "\tname=B-X\n")
    assert command("parse", "-m", model, stdin=wrong).out == right
    assert command("parse", "-m", "blank:en", stdin=wrong).out == wrong
    command("parse", "-m", model, "-o", "o.spacy", stdin=wrong)
    assert entities(stored("o.spacy")) == ENTITIES
    assert command("convert", "o.spacy", "-").out == right


@pytest.mark.parametrize(
    "marks, expected",
    [
        ("name=B-X name=I-X name=B-X name=O", [(0, 2), (2, 3)]),
        ("NE=U-X NE=B-X NE=L-X NE=I-X", [(0, 1), (1, 3), (3, 4)]),
        ("ner=S-X ner=B-X ner=E-X _", [(0, 1), (1, 3)]),
        ("NER=I-X NER=I-Y _ Foo=1|NER=I-Y", [(0, 1), (1, 2), (3, 4)]),
        ("NE=O _ _ _", []),
        ("ENE=B-X name=Bob _ _", None),
    ],
)
def test_other_tools_marks_are_read(marks, expected):
    rows = [f"{i}\tw\t_\t_\t_\t_\t_\t_\t_\t{mark}\n" for i, mark in enumerate(marks.split(), 1)]
    Path("m.conllu").write_text("# note NE=O\n" + "".join(rows))
    [doc] = read_docs("m.conllu", spacy.blank("en").vocab)
    found = [(span.start, span.end) for span in doc.ents]
    assert (found if doc.has_annotation("ENT_IOB") else None) == expected


def fields_in(path):
    opening = [s for s in read_sentences(path) if s.comments[0].startswith("# newdoc")]
    return [json.loads(sentence.comment("meta") or "{}") for sentence in opening]


def test_records_keep_their_fields_in_both_formats(command, model, stock_pipeline, udvalidate):
    fields = [{k: v for k, v in record.items() if k != "text"} for record in RECORDS]
    command("parse", "r.jsonl", "-m", stock_pipeline, "-o", "o.conllu")
    assert fields_in("o.conllu") == fields
    assert next(read_sentences("o.conllu")).comment("newdoc id") == "7"
    udvalidate("o.conllu")
    records = Path("r.jsonl").read_text()
    command("parse", "--input-format", "jsonl", "-m", model, "-o", "o.spacy", stdin=records)
    docs = stored("o.spacy")
    assert [doc.text for doc in docs] == [record["text"] for record in RECORDS]
    assert (docs[0].user_data["id"], docs[1].user_data["note"]) == (7, fields[1]["note"])
    assert entities(docs) == ENTITIES[:2]
    command("convert", "o.spacy", "back.conllu")
    assert fields_in("back.conllu") == fields


def test_odd_records(command, model):
    lines = [
        '{"text": " ", "id": 1}',
        "",
        f'{{"text": "cut \\ud83d", "n": {2**70}, "s": "\\ud83d"}}',
    ]
    Path("r.jsonl").write_text("\n".join(lines))
    finished = command("parse", "r.jsonl", "-m", model, "-o", "o.conllu")
    assert "left out 1 record(s)" in finished.err and "line 1" in finished.err
    assert fields_in("o.conllu") == [{"n": 2**70, "s": "\ud83d"}]
    command("parse", "r.jsonl", "-m", model, "-o", "o.spacy")
    blank, cut = stored("o.spacy")
    assert (blank.user_data["id"], cut.text, cut.user_data["n"]) == (1, "cut \ufffd", str(2**70))


@pytest.mark.parametrize(
    "line, cause",
    [
        ("{", "one whole JSON object"),
        ('[{"text": "a"}]', "found a list"),
        ('{"body": "a"}', 'no "text" (its fields: "body")'),
        ('{"text": null}', "not null"),
    ],
)
def test_a_bad_record_is_named_or_skipped(command, model, line, cause):
    Path("r.jsonl").write_text(f'{{"text": "Rain"}}\n{line}\n')
    finished = command("parse", "r.jsonl", "-m", model)
    assert finished.status == 1 and "r.jsonl, line 2" in finished.err and cause in finished.err
    finished = command("parse", "r.jsonl", "-m", model, "--skip-invalid")
    assert "Rain" in finished.out and "skipped 1 invalid" in finished.err


def test_a_doc_from_a_pdf_has_no_blank_line_inside_a_sentence(command, model):
    text = "Ada King left\n\nthe town.\n\nShe slept."
    command("parse", "--input-format", "pdf-text", "-m", model, "-o", "o.spacy", stdin=text)
    assert [doc.text for doc in stored("o.spacy")] == ["Ada King left \nthe town.", "She slept."]
