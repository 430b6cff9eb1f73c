"""A treebank's files, and the stage that makes them the corpora that training reads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import spacy
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..._catalog.loading import bare_vocab, load_pipeline
from ..._docs.attributes import read_attributes, write_attributes
from ..._evaluation.scoring import STRAY_SHARE
from ..._io.text_input import read_chunks
from ..._shards.formats import is_json
from ...treebank.docs import is_docbin, read_docs, write_docs
from ..recipe.stages import Stage
from .annotated import Annotated, as_docs, from_paragraphs, has_features, read_file
from .entity_records import read_entity_records
from .splits import hold_out

_COLUMNS = {"TAG": "XPOS", "POS": "UPOS", "LEMMA": "LEMMA"}


@dataclass(frozen=True)
class Treebank:
    files: Mapping[str, Sequence[Path]]  # for "train", "dev" and "test"
    lang: str = "xx"
    encoding: str | None = None
    skip_invalid: bool = False
    base: str = ""  # a pipeline whose tokenizer cuts the text of JSON records

    def named(self, part: str) -> str:
        return " + ".join(map(str, self.files[part]))

    def read(self, part: str) -> list[Annotated]:
        return [item for file in self.files[part] for item in self.read_file(file)]

    def read_file(self, file: Path) -> list[Annotated]:
        reading = self.encoding, self.skip_invalid
        if self._holds_records(file):
            items = list(from_paragraphs(read_entity_records(file, self._tokenizer(), *reading)))
        else:
            items = list(read_file(file, *reading))
        if not items:
            raise ValueError(f"{file} has no sentences.")
        return items

    def read_docs(self, file: Path, vocab: Vocab) -> list[Doc]:
        if self._holds_records(file):
            return list(as_docs(self.read_file(file), vocab, morphology=False, size=1))
        encoding, skip = self.encoding, self.skip_invalid
        return list(read_docs(file, vocab, encoding=encoding, skip_invalid=skip, keep_source=True))

    def _holds_records(self, file: Path) -> bool:
        return not is_docbin(file) and is_json(file, next(read_chunks(file, self.encoding), ""))

    def _tokenizer(self) -> Callable[[str], Doc]:
        if self.base:
            return load_pipeline(self.base).make_doc
        try:
            return spacy.blank(self.lang).make_doc
        except ImportError as error:
            raise ValueError(f"Reading JSON Lines needs spaCy's tokenizer here. {error}") from None


@dataclass(frozen=True, kw_only=True)
class ConvertTreebank(Stage):
    """`output` is the training corpus."""

    dev: Path
    treebank: Treebank

    @property
    def outputs(self) -> list[Path]:
        return [self.output, self.dev]

    def run(self) -> None:
        treebank, vocab = self.treebank, bare_vocab(self.treebank.lang)
        train, dev = self._read(vocab) if treebank.files["dev"] else self._hold_out(vocab)
        _drop_stray_columns(train, dev)
        for part, docs, output in (("train", train, self.output), ("dev", dev, self.dev)):
            if not any(doc.has_annotation("DEP") for doc in docs):
                named = treebank.named(part) or treebank.named("train")
                raise ValueError(f"{named} has too few trees: its HEAD column is mostly empty.")
            write_docs(docs, output)

    def _read(self, vocab: Vocab) -> list[list[Doc]]:
        files, read = self.treebank.files, self.treebank.read_docs
        return [[d for file in files[part] for d in read(file, vocab)] for part in ("train", "dev")]

    def _hold_out(self, vocab: Vocab) -> list[list[Doc]]:
        items = self.treebank.read("train")
        parts, morphology = hold_out(items, self.treebank.named("train")), has_features(items)
        print(f"There is no dev file, so {len(parts[1])} of {len(items)} sentences are held out.")
        return [
            list(as_docs(some, vocab, morphology=morphology, keep_source=True)) for some in parts
        ]


def _drop_stray_columns(train: list[Doc], dev: list[Doc]) -> None:
    """A tagger would give a value that a handful of words have to all the words like them."""
    for name, values in read_attributes(train, list(_COLUMNS)).items():
        if 0 < (filled := np.count_nonzero(values)) < STRAY_SHARE * len(values):
            print(
                f"Only {filled:,} of {len(values):,} words have a value for {_COLUMNS[name]}, so "
                "that column is left out."
            )
            for doc in (*train, *dev):
                write_attributes(doc, [name], np.zeros(len(doc), dtype=np.uint64))
