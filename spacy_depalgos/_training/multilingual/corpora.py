"""The file that describes a shared teacher, and the stage that joins its corpora."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from random import Random
from typing import Any, ClassVar

import spacy
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..._catalog.loading import load_pipeline
from ..._docs.conventions import TREEBANK_KEY
from ..._io.outputs import atomic_folder
from ..._io.yaml_files import read_checked
from ...treebank.docs import write_docs
from ...treebank.sentence import EMPTY, Row
from ..augmentation.variations import Conventions, with_variants
from ..data.annotated import Annotated, as_docs, read_file, unlabelled
from ..data.data_files import Files
from ..data.entity_corpora import EntityScheme, read_entity_corpus
from ..recipe.stages import Stage

_LONGEST_SENTENCE, _DEV_WORDS = 80, 2500
# Of a corpus in many files, so many words are read for each that is drawn.
_POOL_RATIO = 8
_FAVOURED_SHARE = 0.4


@dataclass(frozen=True)
class Corpus:
    """
    name:       its folder
    words:      the most that are drawn from it
    follows:    the treebank whose conventions it has, if not its own
    scheme:     for JSON records of entities, which the pipeline `tokenizer` cuts into words
    has_trees:  false to take only the entities of text that is labelled in another way
    variations: a file of its language's conventions, for further copies
    """

    __pydantic_config__: ClassVar = {"extra": "forbid"}
    name: str
    words: int
    follows: str = ""
    scheme: EntityScheme | None = None
    tokenizer: str = ""
    has_trees: bool = True
    variations: str = ""

    @property
    def treebank(self) -> str:
        return self.follows or self.name


@dataclass(frozen=True)
class SharedTeacher:
    """
    config:    the name of a teacher's config, some of whose settings the `overrides` change
    favoured:  features and entity types, whose sentences are drawn first
    sources and inputs are added to those of each manifest that names it
    """

    __pydantic_config__: ClassVar = {"extra": "forbid"}
    config: str
    corpora: Sequence[Corpus]
    overrides: Mapping[str, Any] = field(default_factory=dict)
    favoured: Sequence[str] = ()
    sources: Sequence[Any] = field(default=(), repr=False)
    inputs: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @classmethod
    def read(cls, path: Path) -> "SharedTeacher":
        return read_checked(cls, path)

    @property
    def treebanks(self) -> list[str]:
        return list(dict.fromkeys(corpus.treebank for corpus in self.corpora))


@dataclass(frozen=True, kw_only=True)
class JoinCorpora(Stage):
    """`output` is the training corpus, in which each Doc names its treebank. `blank` is a pipeline
    that suits any language."""

    dev: Path
    blank: Path
    teacher: SharedTeacher
    files: Mapping[str, Files]  # of each corpus
    seed: int = 0

    @property
    def outputs(self) -> list[Path]:
        return [self.output, self.dev, self.blank]

    def run(self) -> None:
        random, vocab, train, dev = Random(self.seed), Vocab(), list[Doc](), list[Doc]()
        # The entities come first, since those on a treebank's sentences stand for these too.
        corpora = sorted(self.teacher.corpora, key=lambda corpus: corpus.scheme is None)
        taken: set[str] = set()
        for corpus in corpora:
            pool = [item for item in self._read(corpus, random) if item.sentence.text not in taken]
            drawn = _draw(pool, corpus.words, self.teacher.favoured, random)
            taken.update(item.sentence.text for item in drawn)
            train += _as_docs(drawn, corpus, vocab)
            print(f"{corpus.name}: {sum(len(item.sentence.words) for item in drawn):,} words")
            for file in () if corpus.scheme else self.files[corpus.name].get("dev", ()):
                held_out = list(read_file(file, None, False))
                dev += _as_docs(_draw(held_out, _DEV_WORDS, (), random), corpus, vocab)
        write_docs(train, self.output)
        write_docs(dev, self.dev)
        with atomic_folder(self.blank) as folder:
            spacy.blank("xx").to_disk(folder)

    def _read(self, corpus: Corpus, random: Random) -> list[Annotated]:
        files = self.files[corpus.name]["train"]
        if corpus.scheme:
            treebanks = (c for c in self.teacher.corpora if c.treebank == corpus.treebank)
            own = [f for c in treebanks if not c.scheme for f in self.files[c.name]["train"]]
            trees = (item for file in own for item in read_file(file, None, False))
            tokenize = load_pipeline(corpus.tokenizer).make_doc
            return list(read_entity_corpus(files, corpus.scheme, tokenize, trees))
        items: list[Annotated] = []
        for file in random.sample(files, len(files)):
            if sum(len(item.sentence.words) for item in items) < _POOL_RATIO * corpus.words:
                items += read_file(file, None, False)
        if corpus.variations:
            return list(with_variants(items, 0, Conventions.read(Path(corpus.variations)), 0))
        return items


def _draw(
    items: list[Annotated], words: int, favoured: Sequence[str], random: Random
) -> list[Annotated]:
    def is_favoured(item: Annotated) -> bool:
        features = (f for word in item.sentence.words for f in word.feats.split("|"))
        return not {*features, *item.entity_types}.isdisjoint(favoured)

    items = [item for item in items if len(item.sentence.words) <= _LONGEST_SENTENCE]
    random.shuffle(items)
    drawn: dict[int, Annotated] = {}
    size = 0
    for share, is_wanted in ((_FAVOURED_SHARE, is_favoured), (1, bool)):
        for index, item in enumerate(items):
            if size < share * words and index not in drawn and is_wanted(item):
                drawn[index], size = item, size + len(item.sentence.words)
    return list(drawn.values())


def _as_docs(items: list[Annotated], corpus: Corpus, vocab: Vocab) -> Iterator[Doc]:
    """UPOS and features are what the languages share, so XPOS is left out."""

    def shared(row: Row) -> Row:
        return row._replace(lemma=EMPTY, xpos=EMPTY) if corpus.has_trees else unlabelled(row)

    plain = (
        Annotated(item.sentence.with_words(map(shared, item.sentence.words)), item.entities)
        for item in items
    )
    for doc in as_docs(plain, vocab, morphology=True):
        doc.user_data[TREEBANK_KEY] = corpus.treebank
        yield doc
