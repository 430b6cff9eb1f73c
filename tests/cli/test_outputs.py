"""Output goes where it was sent, harms nothing there, and fails early and by name."""

import errno
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from spacy_depalgos._io.outputs import atomic_folder, check_outputs
from spacy_depalgos._shards.runner import ShardedRun

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices")
TREE = "1\tRain\t_\t_\t_\t_\t0\troot\t_\t_\n\n"
PARSE = ["parse", "a.conllu", "-m", "blank:xx"]


@pytest.fixture(autouse=True)
def treebank(command):
    Path("a.conllu").write_text(TREE)


@pytest.mark.parametrize("arguments", [[*PARSE, "-o"], ["convert", "a.conllu"]])
@pytest.mark.parametrize("name", ["/dev/fd/{}", "/proc/self/fd/{}", "link"])
def test_an_open_file_is_added_to(command, arguments, name):
    with open("log", "wb", buffering=0) as log:
        os.symlink(f"/dev/fd/{log.fileno()}", "link")
        log.write(b"before\n")
        assert command(*arguments, name.format(log.fileno())).status == 0
        log.write(b"after\n")
    text = Path("log").read_text()
    assert text.startswith("before\n") and text.endswith(TREE + "after\n")
    assert sorted(os.listdir()) == ["a.conllu", "link", "log"]


def test_a_pipe_and_a_link_stay_what_they_are(command):
    os.mkfifo("pipe")
    os.symlink("real", "link")
    with ThreadPoolExecutor() as pool:
        read = pool.submit(Path("pipe").read_text)
        command(*PARSE, "-o", "pipe")
    command(*PARSE, "-o", "link")
    assert read.result() == Path("real").read_text() != ""
    assert Path("pipe").is_fifo() and Path("link").is_symlink()


@pytest.mark.parametrize(
    "options, message",
    [
        (["--html", "a.conllu/page.html"], "a.conllu/page.html: Not a directory"),
        (["--html", "."], "is a folder"),
        (["--html", "page.xz"], "gzip only"),
        (["--html", "a.conllu"], "--html and an input are both"),
        (["--html", "same", "-o", "./same"], "are both same"),
        (["--html", "-"], "are both -"),
    ],
)
def test_a_bad_output_is_refused_before_the_model_loads(command, options, message):
    finished = command("parse", "a.conllu", "-m", "no-such-model", *options)
    assert finished.status == 1 and message in finished.err
    assert os.listdir() == ["a.conllu"] and Path("a.conllu").read_text() == TREE


@pytest.mark.parametrize("name", ["evaluate", "compare"])
def test_scores_do_not_replace_the_gold_file(command, name):
    assert command(name, "a.conllu", "a.conllu", "-o", "a.conllu").status == 1
    assert Path("a.conllu").read_text() == TREE


@pytest.mark.parametrize(
    "arguments",
    [
        [*PARSE, "-o"],
        [*PARSE, "--html"],
        ["convert", "a.conllu"],
        ["dlm", "build", "a.conllu", "-o"],
    ],
)
def test_a_failed_write_names_its_file(command, arguments):
    Path("a.conllu").write_text(TREE.replace("Rain\t_\t_", "Rain\t_\tNOUN"))
    finished = command(*arguments, "/dev/full")
    assert finished.status == 1 and "error: /dev/full: No space left" in finished.err


@pytest.mark.parametrize(
    "arguments",
    [
        [*PARSE, "-o", "a.conllu"],
        [*PARSE, "-o", "link"],
        ["parse", "a.txt", "-o", "a.txt"],
        ["parse", ".", "--input-format", "text", "-o", "a.txt"],
        ["convert", "a.conllu", "./a.conllu"],
        ["convert", ".", "a.conllu"],
        ["jackknife", "a.conllu", "a.conllu"],
        ["evaluate", ".", ".", "-o", "a.conllu"],
        ["compare", ".", ".", "-o", "a.conllu"],
    ],
)
def test_no_output_replaces_an_input(command, arguments):
    Path("a.txt").write_text("Rain")
    os.symlink("a.conllu", "link")
    finished = command(*arguments)
    assert finished.status == 1 and "and an input are both" in finished.err
    assert (Path("a.txt").read_text(), Path("a.conllu").read_text()) == ("Rain", TREE)


def test_nor_one_that_comes_on_standard_input(monkeypatch):
    with open("a.conllu") as file, pytest.raises(ValueError, match="an input"):
        monkeypatch.setattr(sys, "stdin", file)
        check_outputs({"--output": "a.conllu"}, ["-"])


@pytest.mark.parametrize("arguments", [PARSE, ["dlm", "build", "a.conllu"], ["dlm", "merge", "x"]])
def test_a_second_run_into_one_output_is_refused(command, arguments):
    with ShardedRun("out") as first:
        finished = command(*arguments, "-o", "out")
        assert finished.status == 1 and "out: another run is writing" in finished.err
        assert first.folder.is_dir()
    assert os.listdir() == ["a.conllu"]


def test_a_full_disk_is_said_plainly(command, monkeypatch):
    def fill(source, target):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), source, None, target)

    def copy(*_):
        shutil.copytree("model", "copy", copy_function=fill)

    os.mkdir("model")
    Path("model/weights").touch()
    monkeypatch.setattr("spacy_depalgos.cli.convert.write_sentences", copy)
    assert (
        command("convert", "a.conllu", "b").err == "error: copy/weights: No space left on device\n"
    )
    with pytest.raises(OSError) as raised, atomic_folder(Path("out")) as new:
        shutil.copytree("model", new / "model", copy_function=fill)
    assert (raised.value.errno, raised.value.filename) == (errno.ENOSPC, "out")


@pytest.mark.parametrize(
    "arguments", [["convert", "a.conllup"], ["parse", "a.conllup", "-m", "blank:xx", "-o"]]
)
def test_a_conllu_name_gets_the_ten_columns(command, arguments):
    plus = "# global.columns = ID FORM HEAD DEPREL MY:NOTE\n1\tRain\t0\troot\twet\n\n"
    Path("a.conllup").write_text(plus)
    assert "no column for MY:NOTE" in command(*arguments, "b.conllu").err
    text = Path("b.conllu").read_text()
    assert text.endswith(TREE) and "global.columns" not in text
    assert not command(*arguments, "b.conllup").err and "\twet\n" in Path("b.conllup").read_text()
