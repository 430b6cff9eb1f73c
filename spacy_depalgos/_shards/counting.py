"""The job behind `dlm build`: a shard in, the counts of its DLM events out."""

from dataclasses import dataclass

import srsly
from spacy.vocab import Vocab

from .._docs.contractions import expanded
from .._parsers.dlm.counts import Description
from .._parsers.dlm.parses import Parses, read_parses, read_table
from ..treebank.conllu import InvalidSentences
from ..treebank.docs import gold_doc
from .contents import parse_passages, treebank_sentences
from .formats import InputFormat
from .inputs import Shard
from .worker_pipelines import worker_pipeline


@dataclass(frozen=True)
class CountJob:
    order: int
    model: str | None = None
    model_version: str = ""
    skip_invalid: bool = False

    def parses(self, shard: Shard, invalid: InvalidSentences) -> Parses | None:
        """A treebank's own trees, or the model's for text. None if there are no words."""
        if shard.format is InputFormat.conllu:
            sentences = treebank_sentences(shard, invalid)
            docs = [gold_doc(sentences, Vocab(), morphology=False)] if sentences else []
        elif self.model is None:
            raise ValueError(
                f"{shard.file} is plain text: name a pipeline to parse it with --model"
            )
        else:
            pipeline = worker_pipeline(self.model, version=self.model_version, gives_docs=False)
            if pipeline.direct:
                return read_table(pipeline.direct.parse(shard))
            docs = list(map(expanded, parse_passages(shard, pipeline.nlp, pipeline.tokenizer)))
        return read_parses(docs, shard.file) if any(map(len, docs)) else None

    def __call__(self, shard: Shard) -> bytes:
        invalid = InvalidSentences(self.skip_invalid)
        parses = self.parses(shard, invalid)
        description, data = Description(self.order, None, 0), b""
        if parses is not None:
            description, records = parses.count_events(self.order)
            data = records.tobytes()
        skipped = [invalid.count, invalid.first_message]
        return srsly.msgpack_dumps([shard.file, list(description), data, skipped])
