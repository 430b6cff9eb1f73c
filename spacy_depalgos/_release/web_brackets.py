"""Lets a UD treebank correct a network that has spaCy's scheme.

The two schemes choose other heads, but mostly agree on which content words form a phrase. So of
the network's best trees for a sentence, that with the most of the treebank's brackets is taken.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from .._catalog.algorithms import PARSER
from .._parsers.base.labelled_tree import Parse
from .._training.data.annotated import read_file
from .._training.recipe.stages import Stage
from ..treebank.docs import write_docs
from ..treebank.sentence import Sentence

Bracket = tuple[int, int]  # the tokens of a phrase's first and last content word
Kind = tuple[str, str]  # of a bracket: the treebank's relation for its head, and the network's

_FUNCTION_WORDS = frozenset({"punct", "cc", "case", "mark", "cop", "aux", "fixed", "goeswith"})
_CANDIDATES = 60
_BRACKET_BONUS = 12.0  # beside a tree's log probability
# If the network mostly misses so common a kind, the schemes differ there, as in "let [me know]".
_COMMON_KIND = 25


@dataclass(frozen=True, kw_only=True)
class ParseWithBrackets(Stage):
    network: Path
    treebank: Path

    def run(self) -> None:
        nlp = spacy.load(self.network, config={f"components.{PARSER}.write_tags": True})
        sentences = (item.sentence for item in read_file(self.treebank, None, False))
        write_docs(parse_with_brackets(nlp, sentences), self.output)


class _Candidates(NamedTuple):
    doc: Doc
    parses: list[Parse]  # best first
    gold: dict[Bracket, Kind]
    matches: list[set[Bracket]]  # for each parse


def parse_with_brackets(nlp: Language, sentences: Iterable[Sentence]) -> Iterator[Doc]:
    """Yield a Doc for each sentence, with the pipeline's tokens, tags, labels and entities."""
    parser = nlp.get_pipe(PARSER)
    texts = ((_as_one_sentence(nlp, sentence.text), sentence) for sentence in sentences)
    found = [_candidates(parser, *pair) for pair in nlp.pipe(texts, as_tuples=True)]
    counts = Counter(kind for each in found for kind in each.gold.values())
    matched = Counter(each.gold[bracket] for each in found for bracket in each.matches[0])
    foreign = {kind for kind, n in counts.items() if n >= _COMMON_KIND and 2 * matched[kind] < n}
    for doc, parses, gold, matches in found:
        scores = [
            parse.score + _BRACKET_BONUS * sum(gold[bracket] not in foreign for bracket in own)
            for parse, own in zip(parses, matches)
        ]
        yield parses[scores.index(max(scores))].apply(doc)


def _as_one_sentence(nlp: Language, text: str) -> Doc:
    doc = nlp.make_doc(" ".join(text.split()))
    for token in doc:
        token.is_sent_start = token.i == 0
    return doc


def _candidates(parser: Any, doc: Doc, sentence: Sentence) -> _Candidates:
    token_at = {offset: index for index, offset in enumerate(_offsets(t.text for t in doc))}
    relations = [word.deprel.partition(":")[0] for word in sentence.words]
    tokens = [
        None if relation in _FUNCTION_WORDS else token_at.get(offset)
        for relation, offset in zip(relations, _offsets(word.form for word in sentence.words))
    ]
    phrases = zip(_phrases(_chained_heads(sentence, relations), tokens), relations, tokens)
    gold = {
        (phrase[0], phrase[-1]): (relation, doc[token].dep_)
        for phrase, relation, token in phrases
        if token is not None and len(phrase) > 1
    }
    content = [token.i if token.i in tokens else None for token in doc]
    parses = parser.nbest(doc, _CANDIDATES)
    matches = [
        gold.keys() & {(phrase[0], phrase[-1]) for phrase in _phrases(p.heads, content) if phrase}
        for p in parses
    ]
    return _Candidates(doc, parses, gold, matches)


def _offsets(forms: Iterable[str]) -> list[int]:
    """Where each word starts, in a text without spaces."""
    return [0, *accumulate(len("".join(form.split())) for form in forms)][:-1]


def _chained_heads(sentence: Sentence, relations: Sequence[str]) -> list[int]:
    """Each conjunct depends on the one before, as in spaCy's scheme. The root is its own head."""
    heads = [head - 1 if head else index for index, head in enumerate(sentence.heads)]
    last: dict[int, int] = {}
    for index, first in enumerate(heads):
        if relations[index] == "conj":
            heads[index], last[first] = last.get(first, first), index
    return heads


def _phrases(heads: Sequence[int], tokens: Sequence[int | None]) -> list[list[int]]:
    """For each word, the `tokens` of its subtree in order."""
    phrases: list[list[int]] = [[] for _ in heads]
    for index, token in enumerate(tokens):
        if token is not None:
            phrases[index].append(token)
            while heads[index] != index:
                index = heads[index]
                phrases[index].append(token)
    return phrases
