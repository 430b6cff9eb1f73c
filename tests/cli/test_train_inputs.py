"""What `train` takes as data and text, and what it refuses before any training."""

import os
import threading
from pathlib import Path

import pytest
import spacy
import tiny_language
from small_project import use_small_models, with_column, write, write_treebank
from spacy.vocab import Vocab

from spacy_depalgos._text.lemmatizer.lexicon_files import read_lexicon
from spacy_depalgos._text.tokenizer.word_lists import read_word_list
from spacy_depalgos._training.data.data_files import find_files, guess_language
from spacy_depalgos._training.distilling.selection import read_paragraphs
from spacy_depalgos._training.loop.jackknife import jackknife
from spacy_depalgos._training.recipe import workflow
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos.treebank.docs import read_docs

XPOS, HEAD = 5, 7


@pytest.fixture
def seen(command, monkeypatch):
    """What the training would be given. It stops there, and leaves a blank pipeline."""
    seen = {}

    def run_all(project):
        workflow.check(project)
        workflow.convert(project)
        for part in ("train", "dev"):
            docs = read_docs(project.corpus(part), Vocab())
            seen[part] = [sentence for doc in docs for sentence in doc.sents]
        seen["text"] = project.raw_dir and list(read_paragraphs(Path(project.raw_dir)))
        project.pipeline(project.algorithm).mkdir(parents=True)
        spacy.blank(project.lang).to_disk(project.pipeline(project.algorithm))

    monkeypatch.setattr("spacy_depalgos._training.recipe.train_command.run_all", run_all)
    return seen


def test_parts_and_several_treebanks_are_joined(command, seen):
    for name, count in {"train-a-1": 3, "train-a-2": 4, "train-b": 5, "dev": 2}.items():
        write_treebank(f"UD_A/no_bokmaal-ud-{name}.conllu", count)
    write_treebank("UD_B/nb_other-ud-train.conllu", 6)
    more = write_treebank("nb_third-ud-dev.conllu", 7)
    assert command("train", "UD_A", "UD_B", more, "UD_B", "-o", "out").status == 0
    assert (len(seen["train"]), len(seen["dev"]), spacy.load("out").lang) == (18, 9, "nb")
    assert len(Project(treebank="no_bokmaal", data_dir="UD_A").sources("train")) == 3


def test_nothing_is_read_twice(command):
    whole = write_treebank("UD/a-ud-train.conllu")
    write_treebank("UD/a-ud-train-a.conllu")
    assert find_files([Path("UD")]) == {"train": [Path(whole)]}
    write_treebank("UD/a-ud-train.conllu.gz")
    with pytest.raises(ValueError, match="two train files of one name"):
        find_files([Path("UD")])


def test_a_lone_file_is_trained_on_whatever_its_name(command):
    file = Path(write_treebank("a-ud-test.conllu"))
    assert find_files([file]) == {"train": [file]}


@pytest.mark.parametrize(
    "names, language",
    [("no_bokmaal", "nb"), ("no_nynorsk", "nn"), ("de_hdt de_gsd", "de"), ("de_a nl_b", "xx")],
)
def test_the_language_comes_from_the_names(names, language):
    assert guess_language([Path(f"{n}-ud-train-a.conllu") for n in names.split()]) == language


@pytest.mark.parametrize("options", [[], ["--base", "en"]], ids=["afresh", "base"])
@pytest.mark.parametrize(
    "text, message",
    [
        ("", "has no sentences"),
        (with_column(with_column(tiny_language.conllu(2), HEAD, "_"), 8, "_"), "has no heads"),
        ("1\tcut short\t_\t_\t_\t_\t9\tdep\t_\t_\n\n", "line 1"),
    ],
    ids=["empty", "headless", "faulty"],
)
def test_a_bad_test_file_stops_it_before_any_work(command, options, text, message):
    write_treebank("UD/a-ud-train.conllu")
    write("UD/a-ud-test.conllu", text)
    finished = command("train", "UD", "-o", "out", *options)
    assert finished.status == 1 and "a-ud-test.conllu" in finished.err and message in finished.err
    assert finished.out == "" and os.listdir() == ["UD"]


def test_faulty_raw_text_stops_it_before_any_work(command):
    raw = write("raw.txt", "Fine.\ndéjà vu", "cp1252")
    finished = command("train", write_treebank("a.conllu"), "-o", "out", "--raw", raw)
    assert "raw.txt, line 2" in finished.err and finished.out == ""


@pytest.mark.parametrize("option", ["--lexicon", "--word-list"])
def test_a_missing_lexicon_stops_it_before_any_work(command, option):
    finished = command("train", write_treebank("a.conllu"), "-o", "out", option, "nope.tsv")
    assert "nope.tsv" in finished.err and finished.out == ""


@pytest.mark.slow
def test_a_lexicon_reaches_the_lemmatizer(command, monkeypatch):
    use_small_models(monkeypatch)
    options = ["--algorithm", "swap", "--lexicon", write("forms.tsv", "xilar\tgogits\tN;PL\n")]
    assert command("train", write_treebank("a.conllu", 80), "-o", "out", *options).status == 0
    assert spacy.load("out")("Ana zuzatou-lo do gogits.")[5].lemma_ == "xilar"


@pytest.mark.slow
def test_a_word_list_reaches_the_tokenizer(command, monkeypatch):
    use_small_models(monkeypatch)
    words = write("words.txt", "gogits 3 n\n")
    options = ["--algorithm", "swap", "--tokenizer", "learned", "--word-list", words]
    assert command("train", write_treebank("a.conllu", 80), "-o", "out", *options).status == 0
    assert spacy.load("out").tokenizer._learned.clues is not None


def test_the_output_may_lie_among_the_texts(command, seen):
    write("texts/a.txt", "One line.")
    for _ in range(2):
        finished = command("train", write_treebank("a.conllu"), "--raw", "texts", "-o", "texts/m")
        assert finished.status == 0 and seen["text"] == ["One line."]


@pytest.mark.parametrize("treebank_encoding", ["cp1252", "utf-8"])
def test_the_encoding_reaches_every_file_that_is_not_unicode(command, seen, treebank_encoding):
    data = write("a.conllu", tiny_language.conllu(20).replace("Ana", "Zoé"), treebank_encoding)
    write("texts/a.txt", "déjà vu", "cp1252")
    write("texts/b.txt", "naïve")
    assert command("train", data, "--raw", "texts", "--encoding", "cp1252", "-o", "o").status == 0
    assert seen["text"] == ["déjà vu", "naïve"]
    assert "Zoé" in {sentence[0].text for sentence in seen["train"]}


def pipe(text):
    """What a shell makes of <(cat file)."""
    reading, writing = os.pipe()

    def feed():
        with open(writing, "w", encoding="utf-8") as stream:
            stream.write(text)

    threading.Thread(target=feed, daemon=True).start()
    return f"/dev/fd/{reading}"


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="no such names for pipes")
def test_data_and_text_may_be_pipes(command, seen):
    finished = command("train", pipe(tiny_language.conllu(20)), "--raw", pipe("A line."), "-o", "o")
    assert finished.status == 0, finished.err
    assert (len(seen["train"]), len(seen["dev"]), seen["text"]) == (18, 2, ["A line."])
    empty = pipe("")
    assert f"{empty} has no sentences" in command("train", empty, "-o", "o").err


def with_one_xpos():
    return tiny_language.conllu(60).replace("PROPN\t_", "PROPN\tSTRAY", 1)


@pytest.mark.slow
def test_a_column_that_one_word_fills_is_left_out(command, monkeypatch):
    use_small_models(monkeypatch)
    write("UD/a-ud-train.conllu", with_one_xpos())
    write_treebank("UD/a-ud-dev.conllu", 5)
    finished = command("train", "UD", "-o", "out", "--algorithm", "swap")
    assert finished.status == 0 and "value for XPOS" in finished.out
    assert {token.tag_ for token in spacy.load("out")(tiny_language.TEXT)} == {""}
    [features] = [line for line in finished.out.splitlines() if line.startswith("UFeats")]
    assert features.split()[1:] == ["n/a", "n/a"]


def test_jackknifing_leaves_out_what_only_some_folds_have(command):
    nlp = spacy.blank("xx")
    docs = list(read_docs(write("a.conllu", with_one_xpos()), nlp.vocab))
    model = {"model": {"@architectures": "spacy_depalgos.Tagger.v1", "table_bits": 12}}
    jackknife(docs, nlp, model, folds=3, epochs=1, dropout=0, seed=0)
    assert {(doc.has_annotation("TAG"), doc.has_annotation("POS")) for doc in docs} == {
        (False, True)
    }


def test_a_column_that_the_gold_data_lacks_has_no_score(command):
    gold = write("a.conllu", with_column(with_one_xpos(), 3, "_"))
    rows = dict(line.rsplit(None, 1) for line in command("evaluate", gold, gold).out.splitlines())
    assert [rows[name] for name in ("XPOS", "UFeats", "Lemmas", "BLEX")] == ["n/a"] * 4
    assert rows["UPOS"] == rows["LAS"] == "100.00"


def test_every_treebank_of_a_folder_is_read(command, seen):
    counts = {"train": 3, "train-2": 4, "extra": 5, "more/a": 6, "valid": 2, "dev/b": 7}
    for seed, (name, count) in enumerate({**counts, "not-to-release/all": 30}.items()):
        write_treebank(f"UD/{name}.conllu", count, seed)
    assert command("train", "UD", "-o", "out").status == 0
    assert (len(seen["train"]), len(seen["dev"])) == (18, 9)
    write_treebank("UD/test.txt")
    assert "test.txt seems to be data" in command("train", "UD", "-o", "out").err


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_lexicons_and_word_lists_take_the_encoding_and_lose_their_quotes(
    command, monkeypatch, encoding
):
    found = []

    def run_all(project):
        found.extend([*read_lexicon(project.lexicon), *read_word_list(project.word_list)])
        raise ValueError("enough")

    monkeypatch.setattr("spacy_depalgos._training.recipe.train_command.run_all", run_all)
    write("forms/a.tsv", '"café"\t"cafés"\t"N;PL"\n"\t"\tPUNCT\n', encoding)
    write("words.txt", '"café"\t"3"\t"n"\nthé\n', encoding)
    options = ["--lexicon", "forms", "--word-list", "words.txt", "--encoding", "cp1252"]
    assert "enough" in command("train", write_treebank("a.conllu"), "-o", "o", *options).err
    assert found == [("cafés", "café", "NOUN"), ('"', '"', ""), ("café", 3, "n"), ("thé", 1, "")]


def test_a_gpu_that_is_not_there_stops_the_run_at_once(command):
    write_treebank("a.conllu")
    for arguments in (["train", "a.conllu", "-o", "out"], ["workflow", "check"]):
        finished = command(*arguments, "--gpu-id", "99")
        assert finished.status == 1 and "error: --gpu-id" in finished.err
    assert os.listdir() == ["a.conllu"]
