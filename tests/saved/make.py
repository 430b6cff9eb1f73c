"""Save a tiny pipeline for each parser that has none in the current format. Never redo old ones."""

import shutil
import sys
from pathlib import Path

import spacy
import srsly

sys.path.insert(0, str(Path(__file__).parent.parent))

from small_parsers import PARSERS  # noqa: E402
from support import TEXTS, trained  # noqa: E402

from spacy_depalgos._core.storage import FORMAT_VERSION  # noqa: E402

for key in PARSERS:
    folder = Path(__file__).parent / f"format-{FORMAT_VERSION}" / key
    if folder.exists():
        continue
    folder.parent.mkdir(exist_ok=True)
    trained(key).config["initialize"]["components"].clear()  # holds temporary paths
    trained(key).to_disk(folder)
    # These are spaCy's own, and most of the size.
    shutil.rmtree(folder / "vocab")
    (folder / "tokenizer").unlink()
    nlp = spacy.load(folder, exclude=["tokenizer"])
    expected = {doc.text: [[t.tag_, t.head.i, t.dep_] for t in doc] for doc in nlp.pipe(TEXTS)}
    (folder / "expected.json").write_text(srsly.json_dumps(expected) + "\n")
