"""Model-labelled text alone as the source of annotated Docs.

The first of it stands in for a treebank, and the rest makes the shards.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.vocab import Vocab

from ..._catalog.loading import load_pipeline
from ..._catalog.ready import portable_name
from ..._catalog.versions import pipeline_version
from ..._io.files import list_entries
from ..._io.outputs import atomic_folder
from ...treebank.docs import write_docs
from ..data.annotated import Annotated, as_docs, has_features
from ..data.splits import hold_out
from ..distilling.agreement import show_agreement
from ..distilling.labelling import held_out_text, label_text, labelled_sentences, write_shards
from ..distilling.selection import read_paragraphs
from .project import Project
from .remaking import make
from .treebank_source import TreebankSource

# As large a treebank as the configs were written for.
_FIRST_WORDS = 200_000
_NORMS = "lexeme_norm"


@dataclass(frozen=True)
class TeacherSource:
    project: Project

    def corpora(self) -> Path:
        project, shards = self.project, self.project.corpus_folder("labelled")
        parts = label_text(project, project.teacher)

        def build() -> None:
            items = labelled_sentences(project, parts)
            first = list(_first_words(items))
            # Without a teacher the tokenizer is learned, from the tokens as they were written.
            options = {"morphology": has_features(first), "keep_source": not project.teacher}
            for part, kept in zip(("train", "dev"), hold_out(first, "The labelled text")):
                docs = as_docs(kept, Vocab(), **options)
                write_docs(docs, project.corpus(part))
            write_shards(items, shards)

        is_whole = project.corpus("dev").exists() and shards.exists()
        inputs = [*parts, *project.labelled]
        return make(project.corpus("train"), inputs, project.reading, build, reuse=is_whole)

    def tokenizer(self) -> Path:
        teacher, output = self.project.teacher, self.project.trained("tokenizer")
        if not teacher:
            return TreebankSource(self.project).tokenizer()

        def build() -> None:
            with atomic_folder(output) as folder:
                teacher_tokenizer(load_pipeline(teacher)).to_disk(folder)

        return make(output, [], pipeline_version(portable_name(teacher)), build)

    def shards(self, teacher: str) -> Path | None:
        self.corpora()
        folder = self.project.corpus_folder("labelled")
        return folder if list_entries(folder) else None

    def evaluate(self, model: Path) -> dict[str, float | None] | None:
        if not self.project.teacher:
            print("These scores are agreement with the labelled text.")
            return TreebankSource(self.project).evaluate(model)
        texts = list(read_paragraphs(held_out_text(self.project)))
        return show_agreement(spacy.load(model), load_pipeline(self.project.teacher), texts)


def teacher_tokenizer(teacher: Language, registered: str = "") -> Language:
    """Return a pipeline without components, which gives the teacher's tokens and norms.
    `registered` names another tokenizer to hold the teacher's rules."""
    own = teacher.config.interpolate()["nlp"]["tokenizer"]
    settings = {"@tokenizers": registered} if registered else own
    nlp = spacy.blank(str(teacher.lang), config={"nlp": {"tokenizer": settings}})
    if teacher.vocab.lookups.has_table(_NORMS):
        lookups = nlp.vocab.lookups
        lookups.set_table(_NORMS, teacher.vocab.lookups.get_table(_NORMS))
        nlp.vocab.lookups = lookups  # which makes the vocabulary consult it
    theirs: Any = teacher.tokenizer
    nlp.tokenizer.from_bytes(theirs.to_bytes(exclude=["vocab"]))  # type: ignore[union-attr]
    return nlp


def _first_words(items: Iterator[Annotated]) -> Iterator[Annotated]:
    words = 0
    while words < _FIRST_WORDS and (item := next(items, None)):
        words += len(item.sentence.words)
        yield item
