"""Save the named tiny pipelines in the current format, unless it has them. Never redo old ones."""

import shutil
import sys
from functools import cache, partial
from pathlib import Path

import spacy
import srsly

sys.path.insert(0, str(Path(__file__).parent.parent))

import tiny_entities  # noqa: E402
import tiny_language  # noqa: E402
from small_parsers import PARSERS  # noqa: E402
from stacked_parsers import stacked_folder  # noqa: E402
from support import TEXTS, trained  # noqa: E402

import spacy_depalgos  # noqa: E402
from spacy_depalgos._core.storage import FORMAT_VERSION  # noqa: E402
from spacy_depalgos._docs.contractions import expanded  # noqa: E402

PIPELINES = {key: partial(trained, key) for key in PARSERS}
PIPELINES["learned_text"] = tiny_language.pipeline
PIPELINES["shared_network"] = tiny_entities.pipeline
PIPELINES["word_list"] = cache(tiny_language.unspaced_pipeline)
PIPELINES["stacked"] = cache(lambda: spacy_depalgos.load(stacked_folder(), algorithm="dlm"))
OWN_TEXTS = {
    "learned_text": [tiny_language.TEXT],
    "shared_network": [tiny_entities.TEXT],
    "word_list": [tiny_language.UNSPACED_TEXT],
}
LEARNED_TOKENS = ("learned_text", "word_list")

for key in sys.argv[1:] or sys.exit(f"Name some of these: {' '.join(PIPELINES)}"):
    make = PIPELINES[key]
    folder = Path(__file__).parent / f"format-{FORMAT_VERSION}" / key
    if folder.exists():
        continue
    folder.parent.mkdir(exist_ok=True)
    make().config["initialize"]["components"].clear()  # holds temporary paths
    make().to_disk(folder)
    # These are spaCy's own, and most of the size.
    shutil.rmtree(folder / "vocab")
    if key not in LEARNED_TOKENS:
        (folder / "tokenizer").unlink()
    nlp = spacy.load(folder, exclude=["tokenizer"] * (key not in LEARNED_TOKENS))
    expected = {
        doc.text: [[t.tag_, t.head.i, t.dep_, t.lemma_, t._.true_form, t.ent_type_] for t in doc]
        for doc in map(expanded, nlp.pipe(OWN_TEXTS.get(key, TEXTS)))
    }
    (folder / "expected.json").write_text(srsly.json_dumps(expected) + "\n")
