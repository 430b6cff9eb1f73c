import os
from pathlib import Path

import pytest

# Before NumPy is imported: each test process has one core, and more threads would only compete.
for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")


@pytest.fixture(scope="session")
def treebanks():
    """The folder of real treebanks, each in T/T-ud-{train,dev,test}.conllu."""
    if not os.environ.get("DEPALGOS_TREEBANKS"):
        pytest.skip("DEPALGOS_TREEBANKS is not set")
    return Path(os.environ["DEPALGOS_TREEBANKS"])
