"""The teacher's analysis of raw text, as shards of Docs that a student can stream."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path
from random import Random
from typing import NamedTuple

from spacy.util import minibatch
from spacy.vocab import Vocab

from ..._catalog.algorithms import NETWORK
from ..._catalog.loading import load
from ..._core.threads import count_cores
from ..._docs.sentences import sentence_starts
from ..._io.files import list_entries
from ..._io.outputs import atomic_folder, atomic_write
from ..._network.encoders.device import encoder_device
from ...treebank.docs import DOCBIN_SUFFIX, read_docbin, read_docs, write_docs
from ..data.annotated import Annotated, as_docs, from_paragraphs, has_features, read_file
from ..recipe.processes import run_module
from ..recipe.stages import Stage
from .selection import by_file, count_words, draw_paragraphs, shares_of_files, take_words
from .uncertainty_sampling import POOL_RATIO, doubtful_sentences, load_chooser

_SENTENCES_PER_SHARD = 5000
# Longer sentences are mostly tables and failures of the splitter, and cost most to train on.
_LONGEST_SENTENCE = 80
# Each worker holds a copy of the teacher.
_MAX_WORKERS = 8
# A .spacy file is read whole, so a large text is labelled in parts.
_WORDS_PER_PART = 2_000_000
_HELD_OUT_WORDS, _HELD_OUT_SHARE = 20_000, 0.1


class Teacher(NamedTuple):
    name: str
    files: Path | None


@dataclass(frozen=True, kw_only=True)
class StackTeacher(Stage):
    """A copy of one of our networks that parses with an algorithm, and notes soft targets."""

    pipeline: Path
    algorithm: str

    def run(self) -> None:
        config = {"components": {NETWORK: {"soft_targets": True}}}
        with atomic_folder(self.output) as folder:
            load(self.pipeline, algorithm=self.algorithm, config=config).to_disk(folder)


@dataclass(frozen=True, kw_only=True)
class ChooseText(Stage):
    """A folder of text files for a teacher. Without a `treebank`, some text is `held_out`."""

    raw: Path
    words: int
    treebank: Path | None
    held_out: Path | None = None
    chooser: Path | None = None
    shares: Mapping[str, float] | None = None  # of the words, for some of the files
    seed: int = 0

    @property
    def outputs(self) -> list[Path]:
        return [self.output, *filter(None, [self.held_out])]

    def run(self) -> None:
        paragraphs = self._beside(self.treebank) if self.treebank else self._alone()
        with atomic_folder(self.output) as folder:
            for number in count():
                if not paragraphs:
                    break
                _write_lines(take_words(paragraphs, _WORDS_PER_PART), folder / f"{number:03}.txt")

    def _beside(self, treebank: Path) -> list[str]:
        docs = list(read_docs(treebank, Vocab()))
        text = " ".join(doc.text for doc in docs)
        length = count_words(text) / sum(len(sentence_starts(doc)) for doc in docs)
        chooser = self.chooser and load_chooser(self.chooser)
        chosen = []
        for raw, share in shares_of_files(self.raw, self.shares):
            words = round(self.words * share)
            pool = draw_paragraphs(
                raw, text, words * POOL_RATIO if chooser else words, self.seed, length
            )
            chosen += (
                doubtful_sentences(chooser, by_file(pool, raw), words, self.seed)
                if chooser
                else pool
            )
        return Random(self.seed).sample(chosen, len(chosen))

    def _alone(self) -> list[str]:
        assert self.held_out is not None
        more = min(_HELD_OUT_WORDS, round(_HELD_OUT_SHARE * self.words))
        paragraphs = draw_paragraphs(self.raw, "", self.words + more, self.seed)
        _write_lines(_take_held_out(paragraphs, self.raw), self.held_out)
        return paragraphs


@dataclass(frozen=True, kw_only=True)
class LabelText(Stage):
    """A .spacy file for each of the `texts`. One that is up to date is kept."""

    texts: Path
    teacher: Teacher
    scheduler: str = field(default="", compare=False)

    def run(self) -> None:
        wanted = {self.output / f"{t.stem}{DOCBIN_SUFFIX}": t for t in list_entries(self.texts)}
        self.output.mkdir(parents=True, exist_ok=True)
        for part in set(labelled_parts(self.output)) - set(wanted):
            part.unlink()
        for part, text in wanted.items():
            _LabelFile(
                output=part, texts=text, teacher=self.teacher, scheduler=self.scheduler
            ).make()


class _LabelFile(LabelText):
    def run(self) -> None:
        workers = min(count_cores(), _MAX_WORKERS) if encoder_device() == "cpu" else 1
        options = ["--scheduler", self.scheduler] if self.scheduler else ["--workers", workers]
        options += ["--input-format", "paragraphs", "--progress", "--model", self.teacher.name]
        command = ["parse", self.texts, "--output", self.output, *options]
        run_module("spacy_depalgos", *command, one_thread=True)


def labelled_parts(folder: Path) -> list[Path]:
    """The files of `LabelText`, which have a Doc for each paragraph."""
    return sorted(folder.glob(f"[!.]*{DOCBIN_SUFFIX}"))


def _take_held_out(paragraphs: list[str], raw: Path) -> list[str]:
    words = sum(map(count_words, paragraphs))
    held_out = take_words(paragraphs, min(_HELD_OUT_WORDS, _HELD_OUT_SHARE * words))
    if not paragraphs:
        raise ValueError(
            f"{raw} gives {len(held_out)} different paragraph(s), too few to learn from and to "
            "score on. Give more text or more --raw-words, with a paragraph to a line."
        )
    return held_out


def _write_lines(lines: Iterable[str], path: Path) -> None:
    with atomic_write(path) as file:
        file.writelines(f"{line}\n".encode() for line in lines)


class Labelled(NamedTuple):
    """The output of `LabelText` if there is a teacher, and files that were labelled already."""

    parts: Path | None
    files: Sequence[Path] = ()
    encoding: str | None = None
    skip_invalid: bool = False

    def sentences(self) -> Iterator[Annotated]:
        items = chain(
            *(_read_part(part) for part in (labelled_parts(self.parts) if self.parts else ())),
            *(read_file(file, self.encoding, self.skip_invalid) for file in self.files),
        )
        usual = (item for item in items if len(item.sentence.words) <= _LONGEST_SENTENCE)
        if (first := next(usual, None)) is None:
            raise ValueError(
                f"The labelled text has no sentences of up to {_LONGEST_SENTENCE} words. Check "
                "where its teacher ends sentences."
            )
        yield first
        yield from usual


def _read_part(part: Path) -> Iterator[Annotated]:
    yield from from_paragraphs(read_docbin(part, Vocab()))


def write_shards(items: Iterable[Annotated], output: Path) -> None:
    morphology = False
    with atomic_folder(output) as folder:
        for number, shard in enumerate(minibatch(items, _SENTENCES_PER_SHARD)):
            morphology = morphology or has_features(shard)
            write_docs(
                as_docs(shard, Vocab(), morphology=morphology), folder / f"{number:05}.spacy"
            )
