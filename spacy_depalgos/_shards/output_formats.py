"""The formats that `parse` writes. Each has a job for the workers, and joins its results."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO, Protocol

from spacy.vocab import Vocab

from ..treebank._docbin_writer import join_docbins
from ..treebank._plus import Headers
from ..treebank.conllu import InvalidSentences
from ..treebank.docs import read_docbin, wants_docbin
from ..treebank.output import sentences_from_docs
from .docbins import DocsJob, docbins
from .formats import InputFormat
from .parsing import ParseJob, number_sentences

Show = Callable[[bytes], None] | None  # is given the trees too, as CoNLL-U


class OutputFormat(Protocol):
    job: type[ParseJob]
    needs_whole_docs: bool  # so that no record or paragraph is cut between shards

    def check(self, nbest: int | None, offsets: bool, layout: InputFormat | None) -> None:
        """Refuse the options whose results it cannot hold."""

    def write(
        self,
        results: Iterable[bytes],
        file: BinaryIO,
        scratch: Path | None,
        invalid: InvalidSentences,
        show: Show,
    ) -> None:
        """Write the job's results, in order, as one file."""


class Conllu(OutputFormat):
    job, needs_whole_docs = ParseJob, False

    def check(self, nbest: int | None, offsets: bool, layout: InputFormat | None) -> None:
        """It holds them all."""

    def write(
        self,
        results: Iterable[bytes],
        file: BinaryIO,
        scratch: Path | None,
        invalid: InvalidSentences,
        show: Show,
    ) -> None:
        headers = Headers()
        for conllu in number_sentences(results, invalid):
            file.write(headers.tidy(conllu))
            if show:
                show(conllu)


class Docs(OutputFormat):
    job, needs_whole_docs = DocsJob, True

    def check(self, nbest: int | None, offsets: bool, layout: InputFormat | None) -> None:
        if nbest:
            raise ValueError("--nbest needs CoNLL-U output: a Doc holds one tree for each sentence")
        if offsets and layout and layout.gives_words:
            raise ValueError(
                f"--offsets needs CoNLL-U output for {layout.value} input: its Docs have single "
                "spaces"
            )

    def write(
        self,
        results: Iterable[bytes],
        file: BinaryIO,
        scratch: Path | None,
        invalid: InvalidSentences,
        show: Show,
    ) -> None:
        def parts() -> Iterator[bytes]:
            for part in docbins(results, invalid):
                if show:
                    sentences = sentences_from_docs(read_docbin("the output", Vocab(), part))
                    show("".join(sentence.to_conllu() for sentence in sentences).encode())
                yield part

        join_docbins(parts(), file, scratch)


def output_format(output: Path | None) -> OutputFormat:
    """Choose by the file's name."""
    return Docs() if wants_docbin(output) else Conllu()
