"""The job behind `parse -o OUT.spacy`: a shard in, a DocBin out."""

import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import srsly
from spacy.language import Language
from spacy.tokens import Doc, DocBin

from ..treebank._docbin_writer import make_packer
from ..treebank._fields import store_fields
from ..treebank.annotate import annotate
from ..treebank.conllu import InvalidSentences
from ..treebank.docs import SOURCE_KEY, gold_doc, has_morphology
from .contents import parse_passages, run_pipeline, treebank_sentences
from .formats import InputFormat
from .inputs import Shard
from .parsing import ParseJob
from .reparsing import reparsed_docs
from .worker_pipelines import WorkerPipeline

FILE_KEY, OFFSET_KEY = "depalgos_file", "depalgos_offset"  # in `user_data`
# A transformer's activations, which take thousands of times the room of the annotation.
_ACTIVATIONS_KEY = ("._.", "trf_data", None, None)
_CANNOT_PACK = (TypeError, ValueError, OverflowError, NotImplementedError)
_WHITESPACE = re.compile(r"\s{2,}")


@dataclass(frozen=True)
class DocsJob(ParseJob):
    """Its `Inputs` are made with `for_docs`."""

    gives_docs = True

    def __call__(self, shard: Shard) -> bytes:
        invalid = InvalidSentences(self.skip_invalid)
        docbin, pack = DocBin(), make_packer()
        for doc in self.docs(shard, invalid):
            if self.name_files:
                doc.user_data.setdefault(FILE_KEY, shard.file)
            docbin.add(doc)
            docbin.user_data.append(_packed_user_data(doc, pack))
        docbin.store_user_data = True
        return srsly.msgpack_dumps([docbin.to_bytes(), invalid.count, invalid.first_message])

    def docs(self, shard: Shard, invalid: InvalidSentences) -> Iterable[Doc]:
        pipeline = self.pipeline()
        self._check_options(shard)
        if shard.docbin is not None:
            return reparsed_docs(shard.docbin, shard.file, pipeline.nlp, self.keep_tags)
        if shard.format is InputFormat.conllu:
            return self._treebank_docs(shard, pipeline.nlp, invalid)
        if shard.format.gives_words:
            return parse_passages(shard, pipeline.nlp, pipeline.tokenizer)
        return self._text_docs(shard, pipeline)

    def _text_docs(self, shard: Shard, pipeline: WorkerPipeline) -> list[Doc]:
        nlp = pipeline.nlp
        for index, record in shard.records.items():
            if len(shard.originals[index].text) > nlp.max_length:
                raise ValueError(
                    f"{shard.file}, line {record.line}: a Doc of this pipeline holds at most "
                    f"{nlp.max_length:,} characters; divide the record, or write CoNLL-U"
                )
        texts = [original.text for original in shard.originals]
        if shard.format is InputFormat.pdf_text:
            texts = [_WHITESPACE.sub(_at_most_one_line_break, text) for text in texts]
        docs = run_pipeline(pipeline.tokenizer(texts), shard, nlp)
        for index, record in shard.records.items():
            store_fields(docs[index], json.loads(record.fields))
        for doc, original in zip(docs, shard.originals, strict=True):
            if self.offsets:
                doc.user_data[OFFSET_KEY] = original.start
        return docs

    def _treebank_docs(
        self, shard: Shard, nlp: Language, invalid: InvalidSentences
    ) -> Iterator[Doc]:
        """What `convert` would make of the CoNLL-U output, with the pipeline's own user data."""
        written = annotate(nlp, treebank_sentences(shard, invalid), keep_tags=self.keep_tags)
        morphology = has_morphology(sentence for sentence, _ in written)
        for parsed, group in groupby(written, key=lambda one: one.span.doc):
            sentences = [sentence for sentence, _ in group]
            entities = parsed.has_annotation("ENT_IOB")
            doc = gold_doc(sentences, nlp.vocab, morphology=morphology, entities=entities)
            doc.user_data = {**parsed.user_data, **doc.user_data}
            doc.user_data[SOURCE_KEY] = [sentence.to_conllu() for sentence in sentences]
            yield doc


def docbins(results: Iterable[bytes], invalid: InvalidSentences) -> Iterator[bytes]:
    """A whole .spacy file's bytes for each result of a DocsJob."""
    for result in results:
        docbin, skipped, first_message = srsly.msgpack_loads(result)
        invalid.add(skipped, first_message)
        yield docbin


def _at_most_one_line_break(gap: re.Match[str]) -> str:
    """A blank line would end a sentence. The gap keeps its length, so that offsets hold."""
    return "\n".rjust(len(gap[0])) if len(gap[0].splitlines()) > 1 else gap[0]


def _packed_user_data(doc: Doc, pack: Callable[[object], bytes]) -> bytes:
    stored: dict[Any, Any] = {k: v for k, v in doc.user_data.items() if k != _ACTIVATIONS_KEY}
    with suppress(*_CANNOT_PACK):
        return pack(stored)
    for key in list(stored):
        try:
            pack({key: stored[key]})
        except _CANNOT_PACK:
            name = key[1] if isinstance(key, tuple) and key[:1] == ("._.",) else key
            message = f"a .spacy file cannot hold the Docs' {name!r}; it is left out"
            warnings.warn(message, stacklevel=1)
            del stored[key]
    return pack(stored)
