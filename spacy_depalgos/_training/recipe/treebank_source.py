"""A treebank as the source of annotated Docs. A teacher may add shards to it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import spacy
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..._catalog.loading import bare_vocab, load_pipeline
from ..._docs.layout import read_attributes, write_attributes
from ..._evaluation.scoring import STRAY_SHARE
from ..._io.files import list_entries
from ..._io.text_input import read_chunks
from ..._shards.formats import is_json
from ...treebank.docs import is_docbin, read_docs, write_docs
from ..data.annotated import Annotated, as_docs, from_paragraphs, has_features, read_file
from ..data.entity_records import read_entity_records
from ..data.label_schemes import require_one_scheme
from ..data.splits import hold_out
from ..distilling.labelling import label_text, labelled_sentences, write_shards
from ..loop.scores import show_scores
from ..loop.tokenizer_choice import choose_tokenizer
from .project import Project
from .remaking import make

_COLUMNS = {"TAG": "XPOS", "POS": "UPOS", "LEMMA": "LEMMA"}


@dataclass(frozen=True)
class TreebankSource:
    project: Project

    def corpora(self) -> Path:
        project = self.project
        require_training_file(project)
        return make(
            project.corpus("train"),
            [*project.sources("train"), *project.sources("dev")],
            (project.lang, *project.reading),
            self._write_corpora,
            reuse=project.corpus("dev").exists(),
        )

    def tokenizer(self) -> Path:
        project, output = self.project, self.project.trained("tokenizer")
        if start := project.start_folder:
            return start
        inputs = [project.corpus("train"), project.corpus("dev"), project.config("tokenizer")]
        inputs += [Path(name) for name in (project.raw_dir, project.word_list) if name]
        settings = (project.lang, project.seed, project.tokenizer, project.word_list)
        return make(output, inputs, settings, partial(choose_tokenizer, project, output))

    def shards(self, teacher: str) -> Path | None:
        project, output = self.project, self.project.corpus_folder("labelled")
        parts, train = label_text(project, teacher), project.corpus("train")

        def build() -> None:
            write_shards(labelled_sentences(project, parts), output)
            if teacher:
                _compare_labels(train, list_entries(output)[0], teacher)

        return make(output, [*parts, *project.labelled, train], project.reading, build)

    def evaluate(self, model: Path) -> dict[str, float | None] | None:
        project = self.project
        if project.sources("test"):
            return show_scores(spacy.load(model), read_part(project, "test"), "test")
        print(
            "There is no test file. The dev set chose this model, so its scores are a little high."
        )
        show_scores(spacy.load(model), list(read_file(project.corpus("dev"), None, False)), "dev")
        return None

    def _write_corpora(self) -> None:
        project = self.project
        vocab = bare_vocab(project.lang)
        corpora: dict[str, list[Doc]] = {"train": [], "dev": []}
        if project.sources("dev"):
            for part, docs in corpora.items():
                for file in project.sources(part):
                    docs += _read(project, file, vocab)
        else:
            self._hold_out(corpora, vocab)
        _drop_stray_columns(corpora["train"], corpora["dev"])
        for part, docs in corpora.items():
            if not any(doc.has_annotation("DEP") for doc in docs):
                named = project.named(part if project.sources(part) else "train")
                raise ValueError(f"{named} has too few trees: its HEAD column is mostly empty.")
            write_docs(docs, project.corpus(part))

    def _hold_out(self, corpora: dict[str, list[Doc]], vocab: Vocab) -> None:
        project = self.project
        items = read_part(project, "train")
        for docs, kept in zip(corpora.values(), hold_out(items, project.named("train"))):
            docs += as_docs(kept, vocab, morphology=has_features(items), keep_source=True)
        print(f"There is no dev file, so {len(kept)} of {len(items)} sentences are held out.")


def require_training_file(project: Project) -> None:
    if not project.sources("train"):
        alone = " To learn from the teacher alone, set --vars.treebank none."
        raise ValueError(
            f"{project.source('train')} is missing. Point --vars.data_dir and --vars.treebank at "
            "your files, or fetch English EWT with `spacy project assets`."
            + (alone if project.teacher else "")
        )


def read_part(project: Project, part: str) -> list[Annotated]:
    return [item for file in project.sources(part) for item in read_source(project, file)]


def read_source(project: Project, file: Path) -> list[Annotated]:
    encoding, skip = project.encoding, project.skip_invalid
    if _holds_records(project, file):
        items = list(
            from_paragraphs(read_entity_records(file, _tokenizer(project), encoding, skip))
        )
    else:
        items = list(read_file(file, encoding, skip))
    if not items:
        raise ValueError(f"{file} has no sentences.")
    return items


def _holds_records(project: Project, file: Path) -> bool:
    return not is_docbin(file) and is_json(file, next(read_chunks(file, project.encoding), ""))


def _tokenizer(project: Project) -> Callable[[str], Doc]:
    if project.base:
        return load_pipeline(project.base).make_doc
    try:
        return spacy.blank(project.lang).make_doc
    except ImportError as error:
        raise ValueError(f"Reading JSON Lines needs spaCy's tokenizer here. {error}") from None


def _read(project: Project, file: Path, vocab: Vocab) -> list[Doc]:
    if _holds_records(project, file):
        return list(as_docs(read_source(project, file), vocab, morphology=False, size=1))
    encoding, skip = project.encoding, project.skip_invalid
    return list(read_docs(file, vocab, encoding=encoding, skip_invalid=skip, keep_source=True))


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


def _compare_labels(train: Path, shard: Path, teacher: str) -> None:
    own, given = (
        [token.dep_.partition(":")[0] for doc in read_docs(file, Vocab()) for token in doc]
        for file in (train, shard)
    )
    require_one_scheme(own, "the treebank", given, f"The teacher {teacher}")
