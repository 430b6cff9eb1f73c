"""A pipeline's analysis of a treebank's running text, as `parse` would give it."""

from collections.abc import Iterable, Iterator

from spacy.language import Language

from .._shards.contents import describe_passages
from .._shards.inputs import InputFormat, Shard
from .._shards.passages import cut_passages
from ..treebank.sentence import Sentence


def running_text(sentences: Iterable[Sentence]) -> str:
    """With a blank line where the treebank starts a paragraph or a document."""
    parts = []
    for sentence in sentences:
        spelled, written = sentence.text, sentence.comment("text") or ""
        text = written if "".join(written.split()) == "".join(spelled.split()) else spelled
        # Scripts without spaces have none between sentences either.
        is_glued = not sentence.tokens[-1].row.space_after and not text[-1:].isascii()
        parts += ["\n\n" if sentence.opens_paragraph else "", text, "" if is_glued else " "]
    return "".join(parts)


def predict_from_text(nlp: Language, text: str) -> Iterator[Sentence]:
    shard = Shard("the text", InputFormat.text, passages=list(cut_passages([text], by_line=False)))
    return (written.sentence for passage in describe_passages(shard, nlp) for written in passage)
