"""`parse` gives the same bytes in one process, in several, on a cluster, and after a kill."""

import json
import os
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
import spacy

from spacy_depalgos.cli import main

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses named pipes and signals")
FILES = 40


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.005)


def saved_shards():
    return list(Path("out.conllu.shards").glob("*.shard"))


@pytest.fixture(scope="module")
def corpus(tmp_path_factory, stock_pipeline):
    """The arguments that parse a folder of small files (a shard each), and the right output."""
    folder = tmp_path_factory.mktemp("corpus")
    rng = random.Random(0)
    for number in range(FILES):
        words = rng.choices(["One", "dog", "ate", "it", ".", "\n\n"], k=rng.choice([10, 150]))
        (folder / f"{number:02}.txt").write_text(f"File {number} " + " ".join(words))
    arguments = ["parse", str(folder), "-m", str(stock_pipeline), "-o"]
    output = tmp_path_factory.mktemp("expected") / "out.conllu"
    with pytest.raises(SystemExit, match="0"):
        main([*arguments, str(output)])
    assert output.read_text().count("# newdoc") == FILES
    return [*arguments, "out.conllu"], output.read_bytes()


@pytest.fixture
def start():
    """Start Python modules as processes that end with the test."""
    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen([sys.executable, "-m", *arguments], stdout=subprocess.PIPE)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def test_local_workers(command, corpus):
    arguments, expected = corpus
    finished = command(*arguments, "--workers", 2, "--progress")
    assert Path("out.conllu").read_bytes() == expected
    assert "100%" in finished.err
    assert os.listdir() == ["out.conllu"]


def test_rerun_after_a_kill_does_only_what_is_missing(command, corpus, start):
    arguments, expected = corpus
    # A pipe that nobody writes to, as the last input, keeps the run from finishing first.
    os.mkfifo("pipe")
    process = start("spacy_depalgos", *arguments, "pipe", "--workers", "2")
    wait_until(lambda: len(saved_shards()) >= 5)
    process.kill()
    # The workers hold the other end of standard output, so this returns only once they are gone.
    process.communicate(timeout=60)
    done = len(saved_shards())
    assert not Path("out.conllu").exists()
    assert f"resumed: {done} of {FILES} shards" in command(*arguments).err
    assert Path("out.conllu").read_bytes() == expected
    assert sorted(os.listdir()) == ["out.conllu", "pipe"]


@pytest.mark.parametrize("change", ["nothing", "text", "model", "option"])
def test_shards_are_reused_only_for_the_same_work(command, change):
    spacy.blank("xx").to_disk("model")
    Path("a.txt").write_text("Good text")
    Path("b.txt").write_bytes(b"Bad \xff")
    arguments = ["parse", "a.txt", "b.txt", "-m", "model", "-o", "out.conllu"]
    assert command(*arguments).status == 1 and len(saved_shards()) == 1
    Path("b.txt").write_text("Mended")
    if change == "text":
        Path("a.txt").write_text("Good news")
    elif change == "model":
        spacy.blank("de").to_disk("model")
    elif change == "option":
        arguments += ["--input-format", "lines"]
    finished = command(*arguments)
    assert finished.status == 0
    assert ("resumed: 1 of 2" in finished.err) == (change == "nothing")


def test_an_error_in_a_worker_reaches_the_user(command, stock_pipeline):
    Path("a.conllu").write_text("1\tw\t_\t_\t_\t_\t1\tdep\t_\t_\n")
    finished = command("parse", "a.conllu", "-m", stock_pipeline, "--workers", 2)
    assert finished.status == 1 and "a.conllu, line 1: the heads form a cycle" in finished.err


def test_dask_cluster_outlives_a_killed_worker(command, corpus, start):
    distributed = pytest.importorskip("distributed")
    arguments, expected = corpus
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start("dask", "scheduler", *local, "--port", "0", "--scheduler-file", "scheduler.json")
    wait_until(
        lambda: Path("scheduler.json").exists() and "}" in Path("scheduler.json").read_text()
    )
    address = json.loads(Path("scheduler.json").read_text())["address"]
    options = [*local, "--nthreads", "1", "--no-nanny", "--local-directory", "."]
    workers = [start("dask", "worker", address, *options, "--name", name) for name in "ab"]
    with distributed.Client(address, set_as_default=False) as client, ThreadPoolExecutor() as pool:
        client.wait_for_workers(2, timeout=180)

        def kill_midway():
            wait_until(lambda: len(saved_shards()) >= 5)
            workers[0].kill()
            return len(saved_shards())

        killing = pool.submit(kill_midway)
        finished = command(*arguments, "--scheduler", address)
        assert 5 <= killing.result() < FILES
        assert len(client.nthreads()) == 1
    assert finished.status == 0, finished.err
    assert Path("out.conllu").read_bytes() == expected
