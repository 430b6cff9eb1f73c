"""The job behind the `parse` command: a shard in, CoNLL-U out."""

import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import srsly
from spacy.language import Language

from .._core.loading import worker_pipeline
from ..treebank._cells import UNDECODED, UNDECODED_MARK
from ..treebank.annotate import annotate
from ..treebank.conllu import InvalidSentences
from ..treebank.nbest import nbest_parser, ranked_sentences
from ..treebank.output import Written
from .contents import describe_passages, treebank_sentences
from .direct import can_parse_directly, parse_directly
from .formats import InputFormat
from .inputs import Shard

# A worker cannot know how many sentences come before its shard. It writes these marks, which no
# input can hold, and `number_sentences` fills them in.
_MARK = "\0"
_NEXT_NUMBER, _SAME_NUMBER = _MARK + "+", _MARK + "="
_SENT_ID = f"# sent_id = {_NEXT_NUMBER}"


@dataclass(frozen=True)
class ParseJob:
    model: str
    model_version: str
    nbest: int | None = None
    confidence: bool = False
    keep_tags: bool = False
    skip_invalid: bool = False
    name_files: bool = False

    def pipeline(self) -> Language:
        nlp = worker_pipeline(self.model, confidence=self.confidence, version=self.model_version)
        if self.nbest:
            nbest_parser(nlp)
        return nlp

    def __call__(self, shard: Shard) -> bytes:
        nlp = self.pipeline()
        invalid = InvalidSentences(self.skip_invalid)
        if shard.format is InputFormat.conllu:
            conllu = self._as_conllu(self._parse_treebank(shard, nlp, invalid), nlp)
        else:
            self._check_text(shard)
            openings = self._openings(shard)
            if not self.nbest and can_parse_directly(nlp):
                lines = ["".join(f"{line}\n" for line in some) for some in openings]
                conllu = parse_directly(shard, nlp, lines, _SENT_ID)
            else:
                conllu = self._as_conllu(_parse_text(shard, nlp, openings), nlp)
        return srsly.msgpack_dumps([conllu, invalid.count, invalid.first_message])

    def _as_conllu(self, written: Iterable[Written], nlp: Language) -> bytes:
        if self.nbest:
            blocks = _ranked_blocks(written, nlp, self.nbest)
        else:
            blocks = (sentence.to_conllu() for sentence, _ in written)
        return "".join(blocks).encode("utf-8", "replace")

    def _parse_treebank(
        self, shard: Shard, nlp: Language, invalid: InvalidSentences
    ) -> Iterator[Written]:
        sentences = treebank_sentences(shard, invalid)
        for written in annotate(nlp, sentences, keep_tags=self.keep_tags):
            sentence = written.sentence
            if sentence.comment("sent_id") is None:
                sentence.set_comment("sent_id", f"auto-{_NEXT_NUMBER}")
            if sentence.comment("text") is None:
                sentence.set_comment("text", sentence.text)
            yield written

    def _check_text(self, shard: Shard) -> None:
        if self.keep_tags:
            raise ValueError(f"--keep-tags is for treebank input, and {shard.file} is plain text")
        if any(UNDECODED in passage.text for passage in shard.passages):
            warnings.warn(
                f"{shard.file} holds U+FFFD, the trace of a wrong decoding before it was saved. "
                f"CoNLL-U does not allow that character, so it is written as {UNDECODED_MARK}.",
                stacklevel=1,
            )

    def _openings(self, shard: Shard) -> list[list[str]]:
        """The comments that go before each passage."""
        has_paragraphs = not shard.format.gives_sentences
        openings = [["# newpar"] * (has_paragraphs and p.opens_paragraph) for p in shard.passages]
        if self.name_files and shard.opens_file:
            name = unicodedata.normalize("NFC", " ".join(shard.file.split()))
            openings[0].insert(0, f"# newdoc id = {name.replace(UNDECODED, UNDECODED_MARK)}")
        return openings


def _parse_text(shard: Shard, nlp: Language, openings: list[list[str]]) -> Iterator[Written]:
    waiting: list[str] = []
    for opening, sentences in zip(openings, describe_passages(shard, nlp)):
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
        pieces = conllu.split(_MARK.encode())
        for index in range(1, len(pieces)):
            number += pieces[index].startswith(b"+")
            pieces[index] = b"%d%s" % (number, pieces[index][1:])
        yield b"".join(pieces)


def _ranked_blocks(written: Iterable[Written], nlp: Language, k: int) -> Iterator[str]:
    parser = nbest_parser(nlp)
    for one in written:
        for index, sentence in enumerate(ranked_sentences(parser, one, k)):
            block = sentence.to_conllu()
            yield block.replace(_NEXT_NUMBER, _SAME_NUMBER) if index else block
