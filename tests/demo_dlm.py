"""A DLM counted from the demo treebank, for tests that train depalgos_dlm."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from spacy.vocab import Vocab

from spacy_depalgos._parsers.dlm.counts import write_counts
from spacy_depalgos._parsers.dlm.parses import read_parses
from spacy_depalgos.treebank.docs import read_docs

_FOLDER = TemporaryDirectory()


@cache
def demo_dlm():
    source = Path(__file__).parent.parent / "assets" / "demo-ud-train.conllu"
    description, records = read_parses(list(read_docs(source, Vocab())), str(source)).count_events(
        3
    )
    path = Path(_FOLDER.name, "demo.dlm")
    with path.open("wb") as file:
        write_counts(file, description, [records])
    return path
