"""Copies of simple statements with the verb in another person, or as a command.

A teacher labels "Tom shuts the door" well, and errs where the verb opens the sentence.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from random import Random

from ...treebank.sentence import EMPTY, Row
from ..augmentation.drafts import Draft, Word
from ..data.annotated import UNKNOWN_FEATURES, Annotated
from .dictionaries import Reading
from .grammar import Grammar
from .verb_features import VERBS, agreement, format_features, parse_features

_LONGEST, _LONGEST_COMMAND = 16, 10
_COMMAND_SHARE, _PERSON_SHARE, _DROPPED_SHARE, _QUESTION_SHARE = 0.5, 0.8, 0.75, 0.3
_PERSONS, _PERSONS_WITHOUT_SUBJECT = (
    ("2s", "2s", "2s", "2p", "1p"),
    ("1s", "1s", "2s", "2s", "1p", "2p"),
)
_MIN_COMMANDS = 2


class VerbVariations:
    def __init__(self, grammar: Grammar, readings: Iterable[Reading], seed: int) -> None:
        self._grammar, self._random = grammar, Random(seed)
        self._lemmas: dict[tuple[str, str], str] = {}
        self._forms = defaultdict[tuple[str, str], list[str]](list)
        for lemma, form, _, feats in readings:
            if "VerbForm=Fin" in feats:
                self._lemmas.setdefault((form, feats), lemma)
                self._forms[lemma, feats].append(form)
        self._commands = [feats for code in grammar.commands for feats in grammar.features(code)]
        self._commanded = Counter[str | None]()
        self._pronouns: dict[str, Row] = {}

    def __call__(self, sentences: Iterable[Annotated]) -> Iterator[Annotated]:
        """Yield each sentence, and after some of them their copies."""
        items = list(sentences)
        for word in (word for item in items for word in item.sentence.words):
            if "Mood=Imp" in word.feats:
                self._commanded[self._lemma(word)] += 1
            elif word.upos == "PRON" and word.deprel == "nsubj" and word.feats != UNKNOWN_FEATURES:
                self._pronouns[word.form.lower()] = word
        for item in map(self._read_as_command, items):
            yield item
            if not (at := _verb_after_subject(item.sentence.words)):
                continue
            for share, vary in ((_COMMAND_SHARE, self._command), (_PERSON_SHARE, self._person)):
                if self._random.random() < share and vary(draft := Draft(item), at):
                    draft.words[0].form = draft.words[0].form.capitalize()
                    yield draft.annotated()

    def _lemma(self, verb: Row) -> str | None:
        return self._lemmas.get((verb.form.lower(), verb.feats))

    def _is_commanded(self, lemma: str | None) -> bool:
        """Where a command may look like a statement, only some verbs are taken for one."""
        return not self._grammar.drops_subjects or self._commanded[lemma] >= _MIN_COMMANDS

    def _read_as_command(self, item: Annotated) -> Annotated:
        first, *others = words = item.sentence.words
        is_bare = first.deprel == "root" and not any(w.deprel.endswith("subj") for w in others)
        if is_bare and len(words) <= _LONGEST_COMMAND and words[-1].form != "?":
            for feats in self._commands:
                lemma = self._lemmas.get((first.form.lower(), feats))
                if lemma and first.upos == "VERB" and self._is_commanded(lemma):
                    sentence = item.sentence.with_words([first._replace(feats=feats), *others])
                    return item._replace(sentence=sentence)
        return item

    def _inflect(self, verb: Word, feats: str) -> bool:
        if forms := self._forms.get((self._lemma(verb.labels) or "", feats)):
            verb.form = self._random.choice(forms)
            xpos = EMPTY if feats in self._commands else verb.labels.xpos
            verb.labels = verb.labels._replace(xpos=xpos, feats=feats)
        return bool(forms)

    def _command(self, draft: Draft, at: int) -> bool:
        _, *pronouns, verb = draft.words[: at + 1]
        enclitics, labels = self._grammar.enclitics, verb.labels
        can_move = all(pronoun.form in enclitics for pronoun in pronouns)
        if not (can_move and labels.upos == "VERB" and self._is_commanded(self._lemma(labels))):
            return False
        pronouns.sort(key=lambda pronoun: list(enclitics).index(pronoun.form))
        draft.words[: at + 1] = [verb, *pronouns]
        for pronoun in pronouns:
            pronoun.form = enclitics[pronoun.form]
        return verb.head is verb and self._inflect(verb, self._random.choice(self._commands))

    def _person(self, draft: Draft, at: int) -> bool:
        random, words, drops = self._random, draft.words, self._grammar.drops_subjects
        code, subject, verb = (
            random.choice(_PERSONS_WITHOUT_SUBJECT if drops else _PERSONS),
            words[0],
            words[at],
        )
        subject.form, subject.entity = self._grammar.subjects[code].split()[0], verb.entity
        plain = Row("", subject.form, upos="PRON", feats=UNKNOWN_FEATURES)
        subject.labels = self._pronouns.get(subject.form, plain)._replace(
            deprel=subject.labels.deprel
        )
        if drops and random.random() < _DROPPED_SHARE:
            del words[0]
        elif self._grammar.inverts_questions and at == 1 and random.random() < _QUESTION_SHARE:
            words[:2], words[-1].form = (verb, subject), "?"
        return self._inflect(
            verb, format_features(parse_features(verb.labels.feats) | agreement(code))
        )


def _verb_after_subject(words: Sequence[Row]) -> int:
    """Return the place of the main clause's finite verb, or 0 unless only a subject of one word and
    perhaps some pronouns stand before it, and nothing else depends on that subject."""
    subject, *others = words
    at = 1 + len(list(takewhile(lambda word: word.upos == "PRON", others)))
    if not (subject.deprel == "nsubj" and at < len(words) <= _LONGEST and words[-1].form == "."):
        return 0
    clause, verb = words[int(subject.head) - 1], words[at]
    is_bound = any(
        word.head == subject.id
        or (word.head == clause.id and (word.deprel == "conj" or "Reflex=Yes" in word.feats))
        for word in others
    )
    is_own = verb.upos in VERBS and clause.id in (verb.id, verb.head) and clause.deprel == "root"
    return at if is_own and not is_bound and subject.upos in ("PRON", "PROPN") else 0
