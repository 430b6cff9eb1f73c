import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def treebanks():
    """The folder of real treebanks, each in T/T-ud-{train,dev,test}.conllu."""
    if not os.environ.get("DEPALGOS_TREEBANKS"):
        pytest.skip("DEPALGOS_TREEBANKS is not set")
    return Path(os.environ["DEPALGOS_TREEBANKS"])
