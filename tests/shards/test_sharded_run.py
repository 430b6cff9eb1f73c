import multiprocessing
import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pytest

from spacy_depalgos._shards.executors import start_workers
from spacy_depalgos._shards.formats import InputFormat
from spacy_depalgos._shards.inputs import Inputs
from spacy_depalgos._shards.runner import ShardedRun


def first_line(shard):
    return shard.passages[0].text.encode()


def complain(shard):
    warnings.warn(f"odd {int(shard.passages[0].text) % 2}", stacklevel=1)
    return b""


def die(shard):
    os._exit(1)


@pytest.fixture
def inputs(tmp_path):
    (tmp_path / "in.txt").write_text("".join(f"{number}\n" for number in range(100)))
    return Inputs([tmp_path / "in.txt"], InputFormat.lines, words_per_shard=1)


@pytest.mark.parametrize("workers", [1, 3])
def test_results_keep_the_order_of_the_input(inputs, workers):
    with ShardedRun(None, workers=workers) as run:
        assert list(map(int, run.map(first_line, inputs, key=""))) == list(range(100))


def test_a_dead_worker_is_an_error_and_not_a_hang(inputs):
    with pytest.raises(OSError, match="worker process died"), ShardedRun(None, workers=2) as run:
        list(run.map(die, inputs, key=""))


def test_other_files_in_the_shard_folder_are_left_alone(inputs, tmp_path):
    notes = tmp_path / "out.shards" / "notes.shard"
    notes.parent.mkdir()
    notes.write_text("mine")
    with ShardedRun(tmp_path / "out") as run:
        next(run.map(first_line, inputs, key=""))
    assert list(notes.parent.iterdir()) == [notes]


def test_a_folder_of_treebanks_and_text_needs_a_choice(inputs, tmp_path):
    (tmp_path / "a.conllu").write_text("")
    with pytest.raises(ValueError, match="--input-format"):
        Inputs([tmp_path])
    assert Inputs([tmp_path], InputFormat.conllu).files == [tmp_path / "a.conllu"]
    assert Inputs([tmp_path], InputFormat.text).files == [tmp_path / "in.txt"]


@pytest.mark.parametrize("workers", [1, 2])
def test_each_warning_of_the_workers_is_shown_once(inputs, workers, monkeypatch):
    spawning = partial(ProcessPoolExecutor, mp_context=multiprocessing.get_context("spawn"))
    monkeypatch.setattr("spacy_depalgos._shards.executors.ProcessPoolExecutor", spawning)
    with pytest.warns(UserWarning) as caught, ShardedRun(None, workers=workers) as run:
        list(run.map(complain, inputs, key=""))
    assert [str(warning.message) for warning in caught] == ["odd 0", "odd 1"]


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    monkeypatch.setattr("spacy_depalgos._shards.executors._processes", lambda count: count)
    monkeypatch.setattr("sys.platform", "win32")
    assert start_workers(128, None) == 61
