"""Running any spaCy pipeline over the words and sentences of a treebank."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from spacy.language import Language

from ._doc_words import attribute_table
from .docs import has_morphology, set_tags, words_doc
from .output import Written, update_sentences
from .sentence import EMPTY, Row, Sentence

_SENTENCES_PER_DOC = 10
_SENTENCES_PER_BATCH = 2000
_DOCS_PER_BATCH = 64
_ASSIGNS = {"token.lemma": "LEMMA", "token.pos": "POS", "token.tag": "TAG", "token.morph": "MORPH"}


def predict_sentences(
    nlp: Language, gold: Iterable[Sentence], *, gold_tags: bool = False
) -> Iterator[Sentence]:
    """A pipeline's output for gold words and sentences, and nothing else unless `gold_tags`."""

    def hide(word: Row) -> Row:
        if gold_tags:
            return word._replace(head=EMPTY, deprel=EMPTY, deps=EMPTY)
        return Row(word.id, word.form, misc=word.misc)

    blank = (sentence.with_words(map(hide, sentence.words)) for sentence in gold)
    while batch := list(islice(blank, _SENTENCES_PER_BATCH)):
        yield from (sentence for sentence, _ in annotate(nlp, batch, keep_tags=gold_tags))


def annotate(nlp: Language, sentences: Sequence[Sentence], *, keep_tags: bool) -> list[Written]:
    """The sentences with the columns that the pipeline predicts replaced, and the rest unchanged.

    The pipeline is given those lemmas, tags and features that none of its components predicts.
    With `keep_tags` it is given all, and the components that predict nothing else do not run.
    """
    if not sentences:
        return []
    predicted, disabled = plan_tagging(nlp, keep_tags)
    groups = [
        sentences[start : start + _SENTENCES_PER_DOC]
        for start in range(0, len(sentences), _SENTENCES_PER_DOC)
    ]
    morphology = "MORPH" not in predicted and has_morphology(sentences)
    docs = [words_doc(group, nlp.vocab) for group in groups]
    for doc, group in zip(docs, groups):
        set_tags(doc, group, morphology=morphology, omit=predicted)
    before = attribute_table(docs)
    docs = list(nlp.pipe(docs, batch_size=_DOCS_PER_BATCH, disable=disabled))
    return update_sentences(groups, docs, before, trees_only=keep_tags)


def plan_tagging(nlp: Language, keep_tags: bool) -> tuple[set[str], list[str]]:
    """The attributes that taggers and lemmatizers are to predict, and the components to skip."""
    taggers = _taggers(nlp)
    if keep_tags:
        return set(), [name for name in taggers if not parses(nlp, name)]
    return set().union(*taggers.values()), []


def parses(nlp: Language, name: str) -> bool:
    return "token.head" in nlp.get_pipe_meta(name).assigns


def _taggers(nlp: Language) -> dict[str, set[str]]:
    """The components that predict lemmas, tags or features, and what each predicts."""
    taggers = {}
    for name in nlp.pipe_names:
        assigns = nlp.get_pipe_meta(name).assigns
        attributes = {_ASSIGNS[attribute] for attribute in assigns if attribute in _ASSIGNS}
        if attributes:
            taggers[name] = attributes
    return taggers
