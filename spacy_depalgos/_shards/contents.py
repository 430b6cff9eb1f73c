"""What a job gets out of a shard: treebank sentences or Docs."""

from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from .._docs.contractions import expanded
from .._docs.sentences import sentence_starts, set_starts
from ..treebank.conllu import InvalidSentences
from ..treebank.docs import read_docbin
from ..treebank.output import Written, describe_docs, sentences_from_docs
from ..treebank.sentence import Sentence
from .inputs import Shard
from .reparsing import split_sentences
from .tokenizing import BulkTokenizer

_TOKENS_PER_BATCH = 10_000


def treebank_sentences(
    shard: Shard, invalid: InvalidSentences, nlp: Language | None = None
) -> list[Sentence]:
    """The sentences of a shard whose format is `conllu` (a treebank or .spacy file). `nlp` splits
    the Docs that have no boundaries."""
    if shard.docbin is None:
        return list(invalid.parse(shard.blocks))
    docs = list(read_docbin(shard.file, nlp.vocab if nlp else Vocab(), shard.docbin))
    if nlp:
        split_sentences(docs, nlp)
    return list(sentences_from_docs(docs))


def parse_passages(
    shard: Shard, nlp: Language, tokenizer: BulkTokenizer | None = None
) -> list[Doc]:
    """The parsed Doc of each passage. A `tokenizer` that is kept remembers its work."""
    return run_pipeline((tokenizer or BulkTokenizer(nlp)).passage_docs(shard), shard, nlp)


def run_pipeline(docs: list[Doc], shard: Shard, nlp: Language) -> list[Doc]:
    if shard.format.gives_sentences:
        for doc in docs:
            set_starts(doc, [0] if len(doc) else [])
    # A passage may be a short line or many pages, so a fixed number of them would suit neither.
    tokens = max(1, sum(map(len, docs)))
    batch_size = max(1, len(docs) * _TOKENS_PER_BATCH // tokens)
    return list(nlp.pipe(docs, batch_size=batch_size))


def describe_passages(
    shard: Shard, nlp: Language, tokenizer: BulkTokenizer | None = None
) -> list[list[Written]]:
    """The sentences of each passage, as the pipeline analyses them."""
    docs = list(map(expanded, parse_passages(shard, nlp, tokenizer)))
    by_line = shard.format.gives_sentences
    starts = [[0][: len(doc)] if by_line else sentence_starts(doc) for doc in docs]
    return describe_docs(docs, starts, [passage.space_after for passage in shard.passages])
