"""Python 3.12 warns if a process forks while it has other threads, so none of ours may be alive."""

import json
import subprocess
import sys

import pytest

# Hooks run last to first, so one that is registered before any import sees what the fork does.
SCRIPT = """
import json, os, pathlib, threading
alive = []
os.register_at_fork(before=lambda: alive.append([thread.name for thread in threading.enumerate()]))
import spacy_depalgos
from spacy_depalgos.cli import main

nlp = spacy_depalgos.load("en", config={"components": {"parser": {"n_threads": 2}}})
text = "The dog chased the cat. " * 100
pathlib.Path("in.txt").write_text(text)
heads = [token.head.i for token in nlp(text)]
assert threading.active_count() > 1
try:
    main(["parse", "in.txt", "-o", "out.conllu", "--workers", "2", "--progress"])
except SystemExit as stop:
    assert not stop.code
assert heads == [token.head.i for token in nlp(text)] and threading.active_count() > 1
print(json.dumps(alive))
"""


@pytest.mark.slow
@pytest.mark.skipif(
    sys.platform != "linux" or sys.version_info >= (3, 14), reason="workers are not forked"
)
def test_workers_are_forked_without_threads_which_come_back_afterwards(tmp_path):
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT], cwd=tmp_path)
    assert json.loads(printed) == [["MainThread"], ["MainThread"]]
