"""Mends a teacher's features for verbs, by what a lexicon allows and what the subject is.

A treebank of news has next to no verb in the second person, and its teacher seldom gives one.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...treebank.sentence import EMPTY, Row
from .dictionaries import Reading
from .grammar import Grammar

Features = dict[str, str]

VERBS = ("VERB", "AUX")
_NUMBERS = {"s": "Sing", "p": "Plur"}
_CONJUGATED = {"Gender", "Mood", "Number", "Person", "Tense", "VerbForm"}
_MAIN_CLAUSES = ("root", "parataxis")
# A teacher is surest of whether a verb is finite.
_WEIGHTS = {"VerbForm": 3.0, "Tense": 1.2}
_AGREEMENT, _COMMAND = 5.0, 4.0


def parse_features(feats: str) -> Features:
    return dict(pair.split("=", 1) for pair in feats.split("|") if "=" in pair)


def format_features(features: Features) -> str:
    return "|".join(f"{name}={features[name]}" for name in sorted(features, key=str.lower)) or EMPTY


def agreement(code: str) -> Features:
    """For a person and a number, such as "2s"."""
    return {"Person": code[0], "Number": _NUMBERS[code[1]]}


class VerbFeatures:
    def __init__(self, grammar: Grammar, readings: Iterable[Reading]) -> None:
        self._drops_subjects = grammar.drops_subjects
        self._subjects = {
            form: agreement(code)
            for code, forms in grammar.subjects.items()
            for form in forms.split()
        }
        self._readings = defaultdict[str, list[Features]](list)
        parsed: dict[str, Features] = {}
        self._enclitics = {*grammar.clitics.first, *grammar.clitics.last}
        self._pronouns = {*grammar.enclitics.values(), *self._subjects}
        for _, form, _, feats in readings:
            if feats:
                self._readings[form].append(parsed.setdefault(feats, parse_features(feats)))

    def is_sound(self, words: Sequence[Row]) -> bool:
        """False if a sentence opens with what may be its verb and has none, or if a pronoun has
        been taken for a verb."""
        if verbs := [word.form.lower() for word in words if word.upos in VERBS]:
            return self._pronouns.isdisjoint(verbs)
        first = next((word.form.lower() for word in words if word.upos != "PUNCT"), "")
        return not any(reading["VerbForm"] == "Fin" for reading in self._readings.get(first, ()))

    def mend(self, words: Sequence[Row], at: int) -> str | None:
        """Return the FEATS of a verb, or None if the lexicon has nothing to say about them."""
        word = words[at]
        if word.upos not in VERBS or not (readings := self._readings.get(word.form.lower())):
            return None
        given, clause = parse_features(word.feats), _clause_of(words, word)
        subject = self._subject(words, clause)
        is_command = subject is None and self._is_command(words, word, clause)

        def fit(reading: Features) -> float:
            shared = reading.items() & given.items()
            score = sum(_WEIGHTS.get(name, 1) for name, _ in shared) - 0.01 * len(reading)
            if reading.get("Mood") == "Imp":
                return score + _COMMAND * (is_command - (subject is not None))
            clashes = any(
                reading.get(name, value) != value for name, value in (subject or {}).items()
            )
            return score - _AGREEMENT * (clashes and "Person" in reading) / 2

        best = max(readings, key=fit)
        if best["VerbForm"] != "Fin" and best["VerbForm"] == given.get("VerbForm"):
            return None
        return format_features({k: v for k, v in given.items() if k not in _CONJUGATED} | best)

    def _subject(self, words: Sequence[Row], clause: Row) -> Features | None:
        """Return what the verb must agree in. Joined clauses may share a subject."""
        for word in words:
            if word.head == clause.id and word.deprel.startswith(("nsubj", "csubj", "expl:subj")):
                is_noun = word.upos in ("NOUN", "PROPN")
                own = self._subjects.get(word.form.lower().rpartition("-")[2])
                return own or ({"Person": "3"} if is_noun and word.deprel != "conj" else {})
        if clause.deprel == "conj" and int(clause.head) < int(clause.id):
            return self._subject(words, words[int(clause.head) - 1])
        return None

    def _is_command(self, words: Sequence[Row], verb: Row, clause: Row) -> bool:
        """For a verb without a subject."""
        while clause.deprel == "conj" and int(clause.head) < int(clause.id):
            clause = words[int(clause.head) - 1]
        before = [w for w in words[: int(verb.id) - 1] if w.head == clause.id]
        is_main = clause.deprel in _MAIN_CLAUSES and words[-1].form != "?"
        if not is_main or any(w.deprel in ("mark", "expl", "aux") for w in before):
            return False
        if not self._drops_subjects:
            return True
        readings = self._readings[verb.form.lower()]
        if not any(reading.get("Mood") == "Ind" for reading in readings):
            return True
        has_pronoun_before = any(word.upos == "PRON" for word in before)
        is_urged = words[-1].form == "!" or any(w.deprel == "vocative" for w in words)
        following = words[int(verb.id) : int(verb.id) + 1]
        has_enclitic = any(w.upos == "PRON" and w.form in self._enclitics for w in following)
        return (is_urged or has_enclitic) and not has_pronoun_before and verb.upos == "VERB"


def _clause_of(words: Sequence[Row], verb: Row) -> Row:
    """Return the word that has the verb's subject as a child."""
    is_auxiliary = verb.deprel.startswith(("aux", "cop"))
    return words[int(verb.head) - 1] if is_auxiliary else verb
