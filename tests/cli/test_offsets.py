"""With --offsets, the input can be rebuilt from the output."""

import gzip
import json
import re
from functools import partial
from pathlib import Path
from random import Random

import pytest
import spacy
import tiny_language
from support import trained

from spacy_depalgos._shards.inputs import Inputs
from spacy_depalgos.treebank.conllu import sentences_from_text

WORDS = [*tiny_language.TEXT.split(), "à", "a\u0300", "do", "Porto Velho", "Porto\nVelho", "don't"]
WORDS += [
    "The dog barked.",
    "|",
    "\\s",
    "_",
    "#",
    "Zoe\u0301",
    "\ufffd",
    "漢字",
    "\u0958",
    "\u212b",
]
WORDS += ["\u1112\u1161\u11ab", "q\u0307\u0323", "\u0301", "\ufeff", "👩‍💻", "\u2adc", "x" * 1200]
GAPS = [" "] * 12 + ["", "", "  ", "\t", "\n", "\r\n", "\r", "\n\n", " \r\n \r\n ", "\u00a0", "\0"]
GAPS += ["\u3000\u3000", "\u2028", "\x0c", "\x85", "\u2000", "\n\ufeff"]
ESCAPES = dict(zip("strnp\\", " \t\r\n|\\"))


def random_text(seed, words=250):
    random = Random(seed)
    pieces = (random.choice(GAPS) + random.choice(WORDS) for _ in range(words))
    return "".join(pieces).lstrip("\ufeff") + random.choice(["", "\n", " \n\n"])


def unescape(value):
    escaped = r"\\(u.{4}|U.{8}|.)"
    return re.sub(escaped, lambda m: ESCAPES.get(m[1]) or chr(int(m[1][1:], 16)), value)


def rebuild(conllu):
    """Each document's text. Every token's range must be where the token falls in it."""
    texts = []
    for sentence in sentences_from_text(conllu, "the output"):
        if not texts or any(comment.startswith("# newdoc") for comment in sentence.comments):
            texts.append("")
        for row, _, _ in sentence.tokens if sentence.comment("nbest_rank") in (None, "1") else ():
            misc = {k: unescape(v) for k, v in (e.split("=", 1) for e in row.misc.split("|"))}
            text = texts[-1] + misc.get("SpacesBefore", "")
            token = misc.get("OriginalForm", misc.get("SpacesInToken", row.form))
            assert misc["TokenRange"] == f"{len(text)}:{len(text) + len(token)}"
            texts[-1] = text + token + misc.get("SpacesAfter", " " * row.space_after)
    return texts


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    tiny_language.pipeline().to_disk(folder / "learned")
    trained("swap").to_disk(folder / "rules")
    return folder


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr("spacy_depalgos._io.text_input._CHUNK_BYTES", 61)
    monkeypatch.setattr("spacy_depalgos._shards.passages.MAX_PASSAGE_CHARACTERS", 1100)
    monkeypatch.setattr("spacy_depalgos.cli.parse.Inputs", partial(Inputs, words_per_shard=400))


@pytest.mark.parametrize("model", ["learned", "rules"])
@pytest.mark.parametrize(
    "seed, layout", list(enumerate(["text", "pdf-text", "paragraphs", "lines", "tokenized"]))
)
def test_both_paths_give_back_the_input(command, models, monkeypatch, model, seed, layout):
    text = random_text(seed)
    Path("in.txt").write_bytes(text.encode())
    arguments = ["parse", "in.txt", "-m", models / model, "--input-format", layout, "--offsets"]
    direct = command(*arguments).out
    assert rebuild(direct) == [text]
    monkeypatch.setattr(
        "spacy_depalgos._shards.worker_pipelines.WorkerPipeline.direct", property(lambda _: None)
    )
    assert command(*arguments).out == direct


def test_vertical_text(command, models):
    text = random_text(5).replace("\t", "\n")
    Path("in.txt").write_bytes(text.encode())
    arguments = ["in.txt", "-m", models / "rules", "--input-format", "vertical", "--offsets"]
    assert rebuild(command("parse", *arguments).out) == [text]


def test_each_file_and_record_counts_from_its_start(command, models, udvalidate):
    texts = [random_text(seed, 30) for seed in range(6, 10)] + ["No end", "\ufeffMarked"]
    Path("a.txt").write_bytes(texts[0].encode("utf-16"))
    Path("b.txt.gz").write_bytes(gzip.compress(texts[1].encode("utf-8-sig")))
    Path("c.jsonl").write_text("".join(json.dumps({"text": text}) + "\n" for text in texts[2:]))
    files = ["a.txt", "b.txt.gz", "c.jsonl"]
    command("parse", *files, "-m", models / "rules", "--offsets", "--nbest", 2, "-o", "o.conllu")
    assert rebuild(Path("o.conllu").read_text(encoding="utf-8")) == texts
    udvalidate("o.conllu")


def test_the_entries_are_those_of_udpipe(command):
    out = command("parse", "-m", "blank:en", "--offsets", stdin=" Hi,\tyou  two\u00a0now\r\n").out
    assert [line.split("\t")[9] for line in out.split("\n") if "\t" in line] == [
        r"SpaceAfter=No|SpacesBefore=\s|TokenRange=1:3",
        r"SpacesAfter=\t|TokenRange=3:4",
        r"SpacesAfter=\s\s|TokenRange=5:8",
        "SpacesAfter=\u00a0|TokenRange=10:13",
        r"SpacesAfter=\r\n|TokenRange=14:17",
    ]


def test_what_has_no_offsets_is_refused(command, monkeypatch):
    tree = "1\tRain\t_\t_\t_\t_\t0\troot\t_\t_\n\n"
    assert "is a treebank" in command("parse", "-m", "blank:xx", "--offsets", stdin=tree).err
    nlp = spacy.blank("xx")
    nlp.tokenizer = lambda text: spacy.tokens.Doc(nlp.vocab, text.upper().split())
    monkeypatch.setattr("spacy.load", lambda *_, **__: nlp)
    assert "do not spell" in command("parse", "-m", "shouting", "--offsets", stdin="Rain").err
