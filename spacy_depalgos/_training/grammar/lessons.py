"""Text for a tokenizer, a splitter and a lemmatizer, made from a grammar's examples and clitics."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from random import Random

import srsly
from spacy.tokens import Doc
from spacy.util import get_lang_class
from spacy.vocab import Vocab

from ..._io.outputs import atomic_write
from ...treebank.docs import gold_doc, read_docs, write_docs
from ...treebank.sentence import EMPTY, Row, Sentence
from ..data.annotated import read_file
from ..recipe.stages import Stage
from .clitics import find_hosts
from .dictionaries import Reading
from .grammar import Grammar
from .lemmas import LemmaMender
from .lexicon import read_readings

_SLOT = re.compile(r"<(?:(\w)=)?([^<>]+)>")
_BOUNDARY, _CUT, _FORMS = "¶", "|", "→"
_SPECIAL = re.compile(f"[{_BOUNDARY}{_CUT}{_FORMS}]")
_OPEN_CLASSES = ("NOUN", "PROPN", "ADJ", "VERB", "NUM", "X", "PUNCT", "SYM")
_COMMON_VERBS, _LONGEST = 1200, 20


@dataclass(frozen=True, kw_only=True)
class WriteLessons(Stage):
    """Two corpora that begin with the treebank. `output` is for a tokenizer. `sentences` has the
    examples with a boundary, and is for a splitter and a lemmatizer. `hosts` has the verbs that
    take clitics."""

    sentences: Path
    hosts: Path
    grammar: Path
    lexicon: Path | None
    train: Path
    lang: str
    seed: int = 0

    @property
    def outputs(self) -> list[Path]:
        return [self.output, self.sentences, self.hosts]

    def run(self) -> None:
        grammar, random, vocab = Grammar.read(self.grammar), Random(self.seed), Vocab()
        readings = list(read_readings(self.lexicon)) if self.lexicon else []
        trees = [item.sentence for item in read_file(self.train, None, False)]
        slots = _Slots(grammar, trees, readings, self.lang, random)
        prose = list(map(LemmaMender(grammar, readings), read_docs(self.train, vocab)))
        phrases = prose.copy()
        for example, count in grammar.examples.items():
            try:
                docs = [_as_doc(slots.fill(example), vocab) for _ in range(count)]
            except ValueError as error:
                raise ValueError(f"{self.grammar}, the example {example!r}: {error}") from None
            (prose if _BOUNDARY in example else phrases).extend(docs)
        hosts = find_hosts(grammar, readings)
        with atomic_write(self.hosts) as file:
            file.write(srsly.json_dumps(hosts and hosts.to_dict()).encode())
        write_docs(prose, self.sentences)
        write_docs(phrases, self.output)


class _Slots:
    def __init__(
        self,
        grammar: Grammar,
        trees: list[Sentence],
        readings: list[Reading],
        lang: str,
        random: Random,
    ) -> None:
        self._grammar, self._random = grammar, random
        self._options = options = defaultdict[str, list[str]](list)
        for sentence in trees:
            words, marked = sentence.words, _marked_up(sentence)
            for word in filter(lambda word: word.form.isalpha(), words):
                options[word.upos].append(word.form)
                if "Number=Plur" in word.feats:
                    options[f"{word.upos}s"].append(word.form)
            if words[0].upos not in _OPEN_CLASSES:
                options["opener"].append(sentence.tokens[0].row.form)
            if len(words) > _LONGEST or words[-1].upos != "PUNCT" or _SPECIAL.search(sentence.text):
                continue
            options["sentence"].append("".join(marked).rstrip(f" {_CUT}"))
            options["lower"].append(options["sentence"][-1].lower())
            for at, (_, first, end) in enumerate(sentence.tokens[:-2], 1):
                if words[first].upos == "ADP" and end - first == 1:
                    options["start"].append("".join(marked[:at]).rstrip(f" {_CUT}"))
                elif words[first].upos in ("NOUN", "PROPN") and words[end].form[0].isalpha():
                    options["rest"].append("".join(marked[at:]).rstrip(f" {_CUT}"))
        options["Word"] = [noun.capitalize() for noun in options["NOUN"]]
        special = get_lang_class(lang).Defaults.tokenizer_exceptions or {}
        options["Abbr"] = sorted(filter(re.compile(r"[A-Z][a-z]+\.").fullmatch, special))
        self._verbs = defaultdict[str, list[str]](list)
        for reading in readings:
            self._verbs[reading.feats].append(reading.form)

    def fill(self, example: str) -> str:
        named: dict[str, str] = {}

        def choose(slot: re.Match[str]) -> str:
            name, kind = slot.groups()
            return named.setdefault(name or str(slot.start()), named.get(kind) or self._draw(kind))

        return _SLOT.sub(choose, example)

    def _draw(self, kind: str) -> str:
        if limits := re.fullmatch(r"(\d+)-(\d+)", kind):
            return str(self._random.randint(*map(int, limits.groups())))
        if "/" in kind:
            return self._random.choice(kind.split("/"))
        if kind not in self._options:
            tags = self._grammar.features(kind)
            self._options[kind] = [f for tag in tags for f in self._verbs[tag][:_COMMON_VERBS]]
        if not self._options[kind]:
            raise ValueError(f"there is nothing to put in the place of <{kind}>.")
        return self._random.choice(self._options[kind])


def _marked_up(sentence: Sentence) -> list[str]:
    """Return each token as an example has it, with what follows it."""
    return [
        row.form
        + (_FORMS + "+".join(w.form for w in sentence.words[first:end]) if end - first > 1 else "")
        + (" " if row.space_after else _CUT)
        for row, first, end in sentence.tokens
    ]


def _as_doc(text: str, vocab: Vocab) -> Doc:
    sentences = (list(_rows(part)) for part in text.split(_BOUNDARY))
    return gold_doc([Sentence([], rows) for rows in sentences if rows], vocab, morphology=False)


def _rows(text: str) -> Iterator[Row]:
    numbers = map(str, range(1, len(text) + 1))
    for token, after in re.findall(rf"([^ {_CUT}]+)([ {_CUT}]?)", text):
        written, _, forms = token.partition(_FORMS)
        misc = "SpaceAfter=No" if after == _CUT else EMPTY
        words: Sequence[str] = forms.split("+") if "+" in forms else ()
        own = list(islice(numbers, len(words) or 1))
        span = f"{own[0]}-{own[-1]}" if words else own[0]
        yield from chain([Row(span, written, misc=misc)], map(Row, own, words))
