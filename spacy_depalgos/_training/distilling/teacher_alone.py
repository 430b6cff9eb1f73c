"""The stages of a pipeline that has only model-labelled text to learn from."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.vocab import Vocab

from ..._catalog.loading import load_pipeline
from ..._io.outputs import atomic_folder
from ...treebank.docs import write_docs
from ..data.annotated import Annotated, as_docs, has_features
from ..data.splits import hold_out
from ..recipe.stages import Stage
from .labelling import Labelled, Teacher, write_shards

# As large a treebank as the configs were written for.
_FIRST_WORDS = 200_000
_NORMS = "lexeme_norm"


@dataclass(frozen=True, kw_only=True)
class SplitLabelled(Stage):
    """The first of the text makes the training corpus `output` and `dev`, and the rest `shards`."""

    dev: Path
    shards: Path
    labelled: Labelled

    @property
    def outputs(self) -> list[Path]:
        return [self.output, self.dev, self.shards]

    def run(self) -> None:
        items = self.labelled.sentences()
        first = list(_first_words(items))
        # Without a teacher the tokenizer is learned, from the tokens as they were written.
        options = {"morphology": has_features(first), "keep_source": self.labelled.parts is None}
        for corpus, kept in zip((self.output, self.dev), hold_out(first, "The labelled text")):
            write_docs(as_docs(kept, Vocab(), **options), corpus)
        write_shards(items, self.shards)


@dataclass(frozen=True, kw_only=True)
class CopyTokenizer(Stage):
    teacher: Teacher

    def run(self) -> None:
        with atomic_folder(self.output) as folder:
            teacher_tokenizer(load_pipeline(self.teacher.name)).to_disk(folder)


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
