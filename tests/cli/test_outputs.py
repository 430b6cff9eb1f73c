"""Output goes where it was sent, harms nothing there, and fails early and by name."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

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
