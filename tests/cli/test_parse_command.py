import gzip
import random
from pathlib import Path
from types import SimpleNamespace

import pytest
import spacy
from spacy.language import Language
from support import TEXTS, reconfigured

import spacy_depalgos
from spacy_depalgos._shards import direct, worker_pipelines
from spacy_depalgos.treebank.conllu import read_sentences, sentences_from_text

TREEBANK = """\
# newdoc
# sent_id = one
# text = Zoë can't
1\tZoë\tZoë\tX\tNNP\t_\t_\t_\t2:nsubj\tGloss=name
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_
2\tca\tcan\tX\tMD\t_\t_\t_\t0:root\t_
3\tn't\tnot\tX\tRB\t_\t_\t_\t2:advmod\t_
3.1\tgo\tgo\tVERB\t_\t_\t_\t_\t2:xcomp\t_

"""


class FlatParser:
    """Hangs every word under the first. Its n-th best tree has the n-th word as the root."""

    def __call__(self, doc):
        for sentence in list(doc.sents):
            for token in sentence:
                token.head = sentence[0]
                token.dep_ = "ROOT" if token.i == sentence.start else "dep"
        return doc

    def nbest(self, sentence, k):
        return [
            SimpleNamespace(
                heads=[root.i] * len(sentence),
                labels=["ROOT" if token == root else "dep" for token in sentence],
                score=-rank / 2,
            )
            for rank, root in enumerate(sentence[:k])
        ]


Language.factory("flat_test_parser", func=lambda nlp, name: FlatParser())


@pytest.fixture(scope="module")
def flat_pipeline(tmp_path_factory):
    nlp = spacy.blank("xx")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("flat_test_parser")
    path = tmp_path_factory.mktemp("flat")
    nlp.to_disk(path)
    return path


def sentences(finished):
    assert finished.status == 0, finished.err
    return list(sentences_from_text(finished.out, "output"))


@pytest.mark.parametrize(
    ("input_format", "expected"),
    [
        ("text", ["A b c!", "D", "e"]),
        ("paragraphs", ["A b", "c!", "D", "e"]),
        ("lines", ["A b", "c! D", "e"]),
    ],
)
def test_input_formats(command, flat_pipeline, input_format, expected):
    arguments = ["parse", "-m", flat_pipeline, "--input-format", input_format]
    parsed = sentences(command(*arguments, stdin="A b\nc! D\n\ne"))
    assert [sentence.comment("text") for sentence in parsed] == expected
    assert [s.comment("sent_id") for s in parsed] == [str(n + 1) for n in range(len(expected))]


def test_output_is_valid_whatever_the_text_holds(command, stock_pipeline, udvalidate):
    pieces = [*" \n\t\r\u00a0\u2028\x85\x1c\x0b\0\u200b\u200f\ufeff\u0301\u0338#_|=.!e", "\n\n"]
    pieces += [
        "word",
        "👩‍🎨",
        "שלום",
        "مرحبا",
        "中文。",
        "\u212b",
        "\u1100\u1161",
        "<b>",
        "x" * 1500,
    ]
    text = "".join(random.Random(0).choices(pieces, k=1500))
    Path("a b.txt").write_bytes(text.encode())
    Path("b.txt.gz").write_bytes(gzip.compress(b"Another file"))
    for input_format in ("text", "lines"):
        arguments = ["a b.txt", "b.txt.gz", "--input-format", input_format, "-o", "out.conllu"]
        assert command("parse", "-m", stock_pipeline, *arguments).status == 0
        udvalidate("out.conllu")
        parsed = list(read_sentences("out.conllu"))
        assert "".join(sentence.text for sentence in parsed).count("x") == text.count("x")
        assert parsed[-1].comment("newdoc id") == "b.txt.gz"


def test_what_is_not_predicted_comes_back_unchanged(command, stock_pipeline, udvalidate):
    finished = command("parse", "-m", stock_pipeline, stdin=TREEBANK)
    (parsed,), (source,) = sentences(finished), sentences_from_text(TREEBANK, "input")
    assert all(word.upos != "X" and word.head != "_" for word in parsed.words)
    blank = (word._replace(upos="X", feats="_", head="_", deprel="_") for word in parsed.words)
    assert parsed.with_words(blank).to_conllu() == source.to_conllu()
    Path("out.conllu").write_text(finished.out, encoding="utf-8")
    udvalidate("out.conllu")


def test_keep_tags(command, stock_pipeline):
    (parsed,) = sentences(command("parse", "-m", stock_pipeline, "--keep-tags", stdin=TREEBANK))
    assert all(word.upos == "X" and word.head != "_" for word in parsed.words)


def test_malt_tab_gets_the_comments_that_conllu_needs(command, flat_pipeline):
    Path("in.TAB").write_text("Dogs\tNNS\nbark\tVBP\n\nNo\tUH\n")
    first, second = sentences(command("parse", "in.TAB", "-m", flat_pipeline))
    assert first.comments == ["# sent_id = auto-1", "# text = Dogs bark"]
    assert (first.heads, second.words[0].xpos) == ([0, 1], "UH")


def test_skip_invalid_counts(command, flat_pipeline):
    treebank = TREEBANK + "1\tbroken\n\n" + TREEBANK
    stopped = command("parse", "-m", flat_pipeline, "-o", "out.conllu", stdin=treebank)
    assert stopped.status == 1 and "standard input, line 10: expected 10 columns" in stopped.err
    assert list(Path().iterdir()) == []
    finished = command("parse", "-m", flat_pipeline, "--skip-invalid", stdin=treebank)
    assert len(sentences(finished)) == 2
    assert finished.err.startswith("warning: skipped 1 invalid sentence;")


def test_nbest(command, flat_pipeline):
    parsed = sentences(
        command("parse", "-m", flat_pipeline, "--nbest", 2, stdin="Go!\n\nHi. A b c")
    )
    assert [(s.comment("sent_id"), s.comment("nbest_score"), s.heads) for s in parsed[2:]] == [
        ("2", "0.000000", [0, 1]),
        ("2-rank2", "-0.500000", [2, 0]),
        ("3", "0.000000", [0, 1, 1]),
        ("3-rank2", "-0.500000", [2, 0, 2]),
    ]
    assert ["# newpar" in s.comments for s in parsed] == [True, False, True, False, False, False]
    assert [word.deprel for word in parsed[-1].words] == ["dep", "root", "dep"]


def test_nbest_and_confidence_of_our_own_parser(command, udvalidate):
    reconfigured("swap_beam").to_disk("model")
    (doc,) = reconfigured("swap_beam", confidence=True).pipe(TEXTS[:1])
    assert "onfidence" not in command("parse", "-m", "model", stdin=doc.text).out
    finished = command("parse", "-m", "model", "--confidence", "--nbest", 3, stdin=doc.text)
    Path("out.conllu").write_text(finished.out, encoding="utf-8")
    udvalidate("out.conllu")
    best = [sentence for sentence in sentences(finished) if sentence.comment("nbest_rank") == "1"]
    assert len(best) < len(sentences(finished)) <= 3 * len(best)
    assert [word.misc.split("HeadConfidence=")[1] for s in best for word in s.words] == [
        f"{token._.head_confidence:.4f}" for token in doc
    ]
    assert [s.comment("confidence") for s in best] == [
        f"{sentence._.tree_confidence:.4f}" for sentence in doc.sents
    ]
    assert finished.out.count("# confidence") == len(best)


def test_html_keeps_words_as_text(command, flat_pipeline):
    treebank = TREEBANK.replace("Zoë", "<script>")
    assert command("parse", "-m", flat_pipeline, "--html", "t.html", stdin=treebank).status == 0
    page = Path("t.html").read_text("utf-8")
    assert ">&lt;script&gt;</text>" in page and "<script" not in page


def test_empty_input_gives_empty_output(command, flat_pipeline):
    assert command("parse", "-m", flat_pipeline, stdin=" \n\n") == (0, "", "")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.txt"], "missing.txt: no such file"),
        (["-m", "missing"], "cannot load the pipeline missing"),
        (["--nbest", "2"], "--nbest needs a depalgos parser"),
        (["--confidence"], "--confidence needs a depalgos parser"),
        (["--keep-tags"], "--keep-tags is for treebank input"),
        (["--workers", "0"], "--workers must be at least 1"),
        (["--encoding", "klingon"], "unknown encoding"),
        (["-o", "."], "is a folder"),
    ],
)
def test_bad_input_gives_one_line(command, stock_pipeline, arguments, message):
    status, out, err = command("parse", "-m", stock_pipeline, *arguments, stdin="Text")
    assert (status, out) == (1, "")
    assert err.startswith("error: ") and message in err and err.count("\n") == 1


def test_pipeline_is_replaced_when_its_vocabulary_has_grown(flat_pipeline, monkeypatch):
    monkeypatch.setattr(worker_pipelines, "MAX_NEW_STRINGS", 100)
    first = worker_pipelines.worker_pipeline(str(flat_pipeline)).nlp
    first("a few words")
    assert worker_pipelines.worker_pipeline(str(flat_pipeline)).nlp is first
    first(" ".join(f"word{n}" for n in range(200)))
    assert "word7" not in worker_pipelines.worker_pipeline(str(flat_pipeline)).nlp.vocab


def test_a_learned_tokenizers_words_are_forgotten_without_a_reload(command, monkeypatch):
    text = "\n\n".join(f"Quokka{n} isn't a word." for n in range(20))
    expected = command("parse", "-m", "en_neural", stdin=text).out
    monkeypatch.setattr(direct, "MAX_NEW_STRINGS", 0)
    loaded = worker_pipelines._worker.pipeline
    strings = loaded.direct._strings
    assert command("parse", "-m", "en_neural", stdin=text).out == expected
    assert worker_pipelines._worker.pipeline is loaded and loaded.direct._strings is not strings
    assert "Quokka7" in strings.values() and "Quokka7" not in loaded.nlp.vocab.strings


def test_a_languages_data_is_left_out_only_where_nothing_can_read_it(command, tmp_path):
    def language(model, output):
        assert command("parse", "-m", model, "-o", tmp_path / output, stdin="Hi").status == 0
        return worker_pipelines._worker.pipeline.nlp.lang

    nlp = spacy_depalgos.load("en_neural")
    nlp.add_pipe("attribute_ruler")
    nlp.to_disk(tmp_path / "mixed")
    assert language("en_neural", "a.conllu") == "xx"
    assert language("en_neural", "b.spacy") == language(tmp_path / "mixed", "c.conllu") == "en"


def test_en_web_writes_the_same_with_and_without_docs(command):
    text = "Maria Lopez flew to New\nYork on Friday. She wasn't there for long.\n\nBoeing agreed."
    direct = command("parse", "-m", "en_web", stdin=text).out
    assert "NE=B-PERSON" in direct and "NE=I-GPE" in direct and "\tpobj\t" in direct
    ranked = command("parse", "-m", "en_web", "--nbest", 1, stdin=text).out
    assert [line for line in direct.splitlines() if "\t" in line] == [
        line for line in ranked.splitlines() if "\t" in line
    ]


def test_entities_stay_within_their_cells(command):
    rows = command("parse", "--model", "en_web", stdin="Grace Holloway\tPeter Okafor\n").out
    assert rows.count("B-PERSON") == 2


def test_patterns_in_en_web_s_attribute_ruler_are_applied(command):
    nlp = spacy_depalgos.load("en_web")
    nlp.get_pipe("attribute_ruler").add([[{"LOWER": "boats"}]], {"LEMMA": "ship"})
    assert nlp("We sell boats.")[2].lemma_ == "ship"
    nlp.to_disk("ruled")
    assert "\tboats\tship\t" in command("parse", "--model", "ruled", stdin="We sell boats.").out
