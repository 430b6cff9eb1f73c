"""The table of scores with which training ends."""

from collections.abc import Collection, Sequence

import numpy as np
from spacy.language import Language
from spacy.training import Example

from ..._evaluation.entity_scores import entity_f1
from ..._evaluation.metric_names import METRIC_NAMES, format_score
from ..._evaluation.raw_text import predict_from_text, running_text
from ..._evaluation.scoring import Evaluation
from ..._parsers.base.parser import Parser
from ...treebank.annotate import predict_sentences
from ..data.annotated import Annotated, as_docs
from ..data.corpus import make_example

Scores = dict[str, float | None]
_SHOWN = ("words", "sentences", "upos", "ufeats", "lemmas", "uas", "las", "entities")


def show_scores(
    nlp: Language, gold: Sequence[Annotated], title: str, types: Collection[str] | None = None
) -> Scores:
    """Print and return the scores from gold words, and those from raw text with "raw_" in front.

    `types` are the entity types to score; by default all.
    """
    from_words, from_text = (measure(nlp, gold, raw=raw, types=types) for raw in (False, True))
    print(f"\n{title:<12}{'gold words':>12}{'raw text':>12}")
    for key in filter(from_words.__contains__, _SHOWN):
        cells = (f"{format_score(scores[key]):>12}" for scores in (from_words, from_text))
        print(f"{METRIC_NAMES[key]:<12}", *cells, sep="")
    return {**from_words, **{f"raw_{key}": score for key, score in from_text.items()}}


def measure(
    nlp: Language, gold: Sequence[Annotated], *, raw: bool, types: Collection[str] | None = None
) -> Scores:
    scores: Scores = {}
    if any(item.has_heads for item in gold):
        sentences = [item.sentence for item in gold]
        if raw:
            output = predict_from_text(nlp, running_text(sentences))
        else:
            output = predict_sentences(nlp, sentences)
        scores = Evaluation(sentences, output).scores()
    if with_entities := [item for item in gold if item.entities]:
        docs = list(as_docs(with_entities, nlp.vocab, morphology=False))
        # Data without trees may never have been divided into sentences.
        inputs = (
            doc.text if raw else make_example(doc, keep_sentences=bool(scores)).predicted
            for doc in docs
        )
        scores["entities"] = entity_f1(docs, list(nlp.pipe(inputs)), types)
    return scores


def attachment_score(parser: Parser, examples: Sequence[Example], labelled: bool = True) -> float:
    """The percentage of right arcs, for tagged examples with the gold words. They are one batch,
    so that a network runs once for many calls."""
    steps, labels = np.concatenate([e.reference.to_array(["HEAD", "DEP"]) for e in examples]).T
    found = parser.predict([example.predicted for example in examples]).analysis
    right = found.heads == steps.astype(np.int64) + np.arange(len(steps))
    return 100 * float(np.mean(right & (found.labels == labels) if labelled else right))
