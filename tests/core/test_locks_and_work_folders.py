import multiprocessing
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from spacy_depalgos._io.files import list_files
from spacy_depalgos._io.locks import lock_output
from spacy_depalgos._io.work_folders import claim_work_folder, remove_work_folder
from spacy_depalgos._shards.runner import ShardedRun

_HOLD = """
import sys
from spacy_depalgos._io.locks import lock_output
with lock_output(sys.argv[1]):
    print("held", flush=True)
    sys.stdin.read()
"""


def link(path, target):
    with suppress(OSError):
        path.symlink_to(target)
    if not path.is_symlink():
        pytest.skip("this system or user cannot make symbolic links")


@pytest.mark.parametrize("name", ["out", "x" * 250])
def test_an_output_is_held_under_all_its_names_and_nothing_is_left(tmp_path, name):
    link(tmp_path / "link", tmp_path / name)
    with lock_output(tmp_path / name), lock_output(tmp_path / f"{name}2"):
        for other in (name, "link", name):
            with pytest.raises(OSError, match="another run"), lock_output(tmp_path / other):
                pass
    with lock_output(tmp_path / name):
        pass
    assert os.listdir(tmp_path) == ["link"]


def test_an_output_is_held_until_the_block_ends(tmp_path):
    for _ in range(2):
        with lock_output(tmp_path / "out"):  # noqa: SIM117
            with pytest.raises(OSError, match="another run"), lock_output(tmp_path / "out"):
                pass
    assert not os.listdir(tmp_path)


def test_a_killed_run_leaves_no_lock(tmp_path):
    command = [sys.executable, "-c", _HOLD, tmp_path / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline().strip() == b"held"
        with pytest.raises(OSError, match="another run"), lock_output(tmp_path / "out"):
            pass
        holder.kill()
    with lock_output(tmp_path / "out"):
        pass
    assert not os.listdir(tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_forked_worker_does_not_drop_the_lock(tmp_path):
    with lock_output(tmp_path / "out"):
        worker = multiprocessing.get_context("fork").Process(target=int)
        worker.start()
        worker.join()
        with pytest.raises(OSError, match="another run"), lock_output(tmp_path / "out"):
            pass


def test_only_our_own_folder_is_used_and_deleted(tmp_path):
    theirs, ours = tmp_path / "theirs.work", tmp_path / "ours.work"
    theirs.mkdir()
    (theirs / "project.yml").write_text("mine")
    with pytest.raises(ValueError, match="in the way"):
        claim_work_folder(theirs)
    remove_work_folder(theirs)
    assert [claim_work_folder(ours), claim_work_folder(ours)] == [True, False]
    link(ours / "link", theirs)
    (ours / "step.txt").write_text("work")
    assert list_files(tmp_path) == [theirs / "project.yml"]
    for inside in (ours / "step.txt", ours / "link"):
        with pytest.raises(ValueError, match="is inside"):
            claim_work_folder(ours, [inside])
    remove_work_folder(ours)
    assert sorted(tmp_path.rglob("*")) == [theirs, theirs / "project.yml"]


@pytest.mark.skipif(sys.platform != "linux" or os.geteuid(), reason="must act as other users")
@pytest.mark.parametrize("mode", [0o777, 0o1777])
def test_what_another_user_s_killed_run_left_does_not_block_a_shared_folder(mode):
    def as_user(user, work):
        def run():
            os.setuid(user)
            os.environ["LOGNAME"] = f"user{user}"
            with ShardedRun(Path(folder, "out.conllu")) as sharded:
                (sharded.folder / "result").write_text("")
                work()

        process = multiprocessing.get_context("fork").Process(target=run)
        process.start()
        process.join()
        return process.exitcode

    with TemporaryDirectory() as folder:
        with ShardedRun(Path(folder, "out.conllu")):  # Those users may be unable to import.
            os.chmod(folder, mode)
        assert as_user(60_001, lambda: os._exit(9)) == 9
        assert as_user(60_002, int) == 0
