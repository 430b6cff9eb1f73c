"""A parser's N best trees as CoNLL-U sentences."""

from collections.abc import Iterator
from typing import Any

from spacy.language import Language

from .output import HEAD_CONFIDENCE, Written, with_misc, word_tokens
from .sentence import Sentence

# These say where a sentence stands in its corpus, which is true of only one copy of it.
_PLACE_COMMENTS = ("newdoc", "newpar", "parallel_id", "global.", "meta =")


def nbest_parser(nlp: Language) -> Any:
    """The last component that has an `nbest` method."""
    parsers = [component for _, component in nlp.pipeline if hasattr(component, "nbest")]
    if not parsers:
        raise ValueError(
            f"--nbest needs a depalgos parser; the pipeline has only: {', '.join(nlp.pipe_names)}"
        )
    return parsers[-1]


def ranked_sentences(parser: Any, written: Written, k: int) -> Iterator[Sentence]:
    """A copy of the sentence for each of its `k` best trees, with rank and score as comments."""
    sentence, span = written
    tokens = [token.i for token in word_tokens(sentence, span)]
    numbers = {token: str(number) for number, token in enumerate(tokens, 1)}
    for rank, parse in enumerate(parser.nbest(span, k), 1):
        words, same_tree = [], True
        root_relation = getattr(parse, "_root_relation", "root")
        for word, token in zip(sentence.words, tokens):
            head, label = parse.heads[token - span.start], parse.labels[token - span.start]
            number, label = ("0", root_relation) if head == token else (numbers[head], label)
            if number != word.head:
                # The confidences are those of the tree that the pipeline put on the Doc.
                word, same_tree = with_misc(word, HEAD_CONFIDENCE, None), False
            words.append(word._replace(head=number, deprel=label))
        ranked = sentence.with_words(words)
        if not same_tree:
            ranked.set_comment("confidence", None)
        if rank > 1:
            ranked.comments = [
                c for c in ranked.comments if not c.lstrip("# ").startswith(_PLACE_COMMENTS)
            ]
            ranked.set_comment("sent_id", f"{sentence.comment('sent_id')}-rank{rank}")
        ranked.set_comment("nbest_rank", str(rank))
        ranked.set_comment("nbest_score", f"{parse.score:.6f}")
        yield ranked
