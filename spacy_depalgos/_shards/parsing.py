"""The job behind the `parse` command: a shard in, CoNLL-U out."""

import json
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar

import srsly
from spacy.language import Language

from ..treebank._cells import UNDECODED, UNDECODED_MARK
from ..treebank._fields import field_comments, newdoc_comment
from ..treebank.annotate import annotate
from ..treebank.conllu import InvalidSentences
from ..treebank.nbest import nbest_parser, ranked_sentences
from ..treebank.output import Written
from .contents import describe_passages, treebank_sentences
from .formats import InputFormat
from .inputs import Shard
from .offsets import add_offsets
from .worker_pipelines import WorkerPipeline, worker_pipeline

# A worker cannot know how many sentences come before its shard. It writes these marks, which no
# input can hold, and `number_sentences` fills them in.
_MARK = "\0"
_NEXT_NUMBER, _SAME_NUMBER = _MARK + "+", _MARK + "="
_SENT_ID = f"# sent_id = {_NEXT_NUMBER}"


@dataclass(frozen=True)
class ParseJob:
    model: str
    model_version: str
    algorithm: str | None = None
    nbest: int | None = None
    confidence: bool = False
    keep_tags: bool = False
    skip_invalid: bool = False
    name_files: bool = False
    offsets: bool = False
    ten_columns: bool = False
    gives_docs: ClassVar[bool] = False

    def pipeline(self) -> WorkerPipeline:
        loaded = worker_pipeline(
            self.model,
            algorithm=self.algorithm,
            confidence=self.confidence,
            version=self.model_version,
            gives_docs=self.gives_docs,
        )
        if self.nbest:
            nbest_parser(loaded.nlp)
        return loaded

    def __call__(self, shard: Shard) -> bytes:
        pipeline = self.pipeline()
        invalid = InvalidSentences(self.skip_invalid)
        self._check_options(shard)
        if shard.format is InputFormat.conllu:
            written = self._parse_treebank(shard, pipeline.nlp, invalid)
            conllu = self._as_conllu(written, pipeline.nlp)
        else:
            conllu = self._parse_text(shard, pipeline)
        return srsly.msgpack_dumps([conllu, invalid.count, invalid.first_message])

    def _parse_text(self, shard: Shard, pipeline: WorkerPipeline) -> bytes:
        _warn_of_undecoded(shard)
        openings = self._openings(shard)
        if not self.nbest and pipeline.direct:
            lines = ["".join(f"{line}\n" for line in some) for some in openings]
            conllu = pipeline.direct.to_conllu(shard, lines, f"{_SENT_ID}\n")
        else:
            conllu = self._as_conllu(_parse_docs(shard, pipeline, openings), pipeline.nlp)
        if not self.offsets:
            return conllu
        is_alone = not self.name_files and shard.format is not InputFormat.jsonl
        return add_offsets(conllu.decode(), shard.originals, shard.file, is_alone=is_alone).encode()

    def _as_conllu(self, written: Iterable[Written], nlp: Language) -> bytes:
        if self.nbest:
            blocks = _ranked_blocks(written, nlp, self.nbest)
        else:
            blocks = (sentence.to_conllu() for sentence, _ in written)
        return "".join(blocks).encode("utf-8", "replace")

    def _parse_treebank(
        self, shard: Shard, nlp: Language, invalid: InvalidSentences
    ) -> Iterator[Written]:
        sentences = treebank_sentences(shard, invalid, nlp)
        for written in annotate(nlp, sentences, keep_tags=self.keep_tags):
            sentence = written.sentence
            if self.ten_columns:
                sentence._drop_own_columns()
            if sentence.comment("sent_id") is None:
                sentence.set_comment("sent_id", f"auto-{_NEXT_NUMBER}")
            if sentence.comment("text") is None:
                sentence.set_comment("text", sentence.text)
            yield written

    def _check_options(self, shard: Shard) -> None:
        is_treebank = shard.format is InputFormat.conllu
        if self.keep_tags and not is_treebank:
            raise ValueError(f"--keep-tags is for treebank input, and {shard.file} is plain text")
        if self.offsets and is_treebank:
            raise ValueError(f"--offsets is for text input, and {shard.file} is a treebank")

    def _openings(self, shard: Shard) -> list[list[str]]:
        """The comments that go before each passage."""
        has_paragraphs = not shard.format.gives_sentences
        openings = [
            ["# newpar"] if has_paragraphs and p.opens_paragraph else [] for p in shard.passages
        ]
        for index, record in shard.records.items():
            place = f"{shard.file}:{record.line}" if self.name_files else ""
            openings[index][:0] = field_comments(json.loads(record.fields), place)
        if self.name_files and shard.opens_file and not shard.records:
            openings[0].insert(0, newdoc_comment(shard.file))
        return openings


def _warn_of_undecoded(shard: Shard) -> None:
    if any(UNDECODED in passage.text for passage in shard.passages):
        warnings.warn(
            f"{shard.file} holds U+FFFD, the trace of a wrong decoding before it was saved. "
            f"CoNLL-U does not allow that character, so it is written as {UNDECODED_MARK}.",
            stacklevel=1,
        )


def _parse_docs(
    shard: Shard, pipeline: WorkerPipeline, openings: list[list[str]]
) -> Iterator[Written]:
    waiting: list[str] = []
    for opening, sentences in zip(
        openings, describe_passages(shard, pipeline.nlp, pipeline.tokenizer)
    ):
        waiting += opening
        for written in sentences:
            written.sentence.comments[:0] = [*waiting, _SENT_ID]
            waiting.clear()
            yield written


def number_sentences(results: Iterable[bytes], invalid: InvalidSentences) -> Iterator[bytes]:
    """The finished CoNLL-U of each result of a ParseJob. `invalid` counts skipped sentences."""
    number = 0
    for result in results:
        conllu, skipped, first_message = srsly.msgpack_loads(result)
        invalid.add(skipped, first_message)
        parts = conllu.split(_MARK.encode())
        for index in range(1, len(parts)):
            number += parts[index].startswith(b"+")
            parts[index] = b"%d%s" % (number, parts[index][1:])
        yield b"".join(parts)


def _ranked_blocks(written: Iterable[Written], nlp: Language, k: int) -> Iterator[str]:
    parser = nbest_parser(nlp)
    for one in written:
        for index, sentence in enumerate(ranked_sentences(parser, one, k)):
            block = sentence.to_conllu()
            yield block.replace(_NEXT_NUMBER, _SAME_NUMBER) if index else block
