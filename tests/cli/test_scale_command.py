"""`parse` gives the same bytes in one process, in several, on a cluster, and after a kill."""

import json
import os
import pickle
import random
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
import spacy

from spacy_depalgos._catalog.versions import package_version, pipeline_version
from spacy_depalgos._shards.cluster import _guard
from spacy_depalgos._shards.worker_pipelines import worker_pipeline
from spacy_depalgos.cli import main

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses named pipes and signals")
FILES = 40
WITHOUT_PACKAGE = "import sys; sys.modules['spacy_depalgos'] = None"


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


@pytest.fixture
def cluster(start, tmp_path):
    """The address of a scheduler that cannot import this package, and a way to start workers."""
    pytest.importorskip("distributed")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    file = tmp_path / "scheduler.json"
    options = [*local, "--port", "0", "--scheduler-file", file]
    start("dask", "scheduler", *options, "--preload", WITHOUT_PACKAGE)
    wait_until(lambda: file.exists() and "}" in file.read_text())
    address = json.loads(file.read_text())["address"]

    def start_worker(*more):
        options = [*local, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path]
        return start("dask", "worker", address, *options, *more)

    return address, start_worker


@pytest.mark.slow
def test_dask_cluster_outlives_a_killed_worker(command, corpus, cluster):
    distributed = pytest.importorskip("distributed")
    (arguments, expected), (address, start_worker) = corpus, cluster
    workers = [start_worker("--name", name) for name in "ab"]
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
    Path("odd.txt").write_text("A \ufffd", encoding="utf-8")
    for _ in range(2):
        warned = command("parse", "odd.txt", *arguments[2:4], "--scheduler", address)
        assert warned.err.count("warning: odd.txt holds U+FFFD") == 1


def test_a_worker_without_the_package_is_named(command, corpus, cluster):
    address, start_worker = cluster
    start_worker("--preload", WITHOUT_PACKAGE)
    finished = command(*corpus[0], "--scheduler", address)
    # The worker's own log comes on the same stream.
    assert finished.status == 1 and "error: every worker needs spacy-depalgos" in finished.err
    assert not Path("out.conllu").exists()


def test_a_worker_with_another_version_is_refused():
    assert _guard(package_version())(pickle.dumps((len, "abc"))) == 3
    with pytest.raises(
        ValueError, match=f"needs spacy-depalgos 9.9, .* version {package_version()}"
    ):
        _guard("9.9")(pickle.dumps((len, "abc")))


def test_a_worker_with_other_files_under_the_same_name_is_refused(tmp_path):
    for name, lang in (("here", "xx"), ("other", "de")):
        spacy.blank(lang).to_disk(tmp_path / name)
    copy = shutil.copytree(tmp_path / "here", tmp_path / "copy", copy_function=shutil.copy)
    version = pipeline_version(str(tmp_path / "here"))
    assert worker_pipeline(str(copy), version=version).nlp.lang == "xx"
    with pytest.raises(ValueError, match="other that a worker on .* finds is not the one"):
        worker_pipeline(str(tmp_path / "other"), version=version)
