"""Reads the dictionaries from which a language's lexicon is made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from ..._io.text_input import read_chunks, split_lines
from ..data.annotated import read_file
from ..data.data_files import find_files
from .conjugation import Conjugator
from .grammar import Grammar

_LEFFF_SUFFIX = ".mlex"
# Lefff's other classes are closed, and their lemmas are not those of a treebank.
_LEFFF_CLASSES = {"v": "VERB", "nc": "NOUN", "adj": "ADJ", "adv": "ADV"}


class Reading(NamedTuple):
    """`pos` and `feats` are empty where the dictionary has none."""

    lemma: str
    form: str
    pos: str = ""
    feats: str = ""


def read_dictionary(source: Path | str, grammar: Grammar) -> Iterator[Reading]:
    """`source` is "simplemma:LANG", a file of Lefff, or a treebank."""
    if isinstance(source, str):
        yield from conjugated(_read_simplemma(source), grammar)
    elif source.suffix == _LEFFF_SUFFIX:
        yield from _read_lefff(source, grammar)
    else:
        for file in find_files([source])["train"]:
            words = (w for item in read_file(file, None, False) for w in item.sentence.words)
            yield from dict.fromkeys(Reading(w.lemma, w.form, w.upos) for w in words)


def check_dictionary(source: Path | str) -> None:
    if isinstance(source, str):
        _read_simplemma(source)


def _read_simplemma(source: str) -> Iterable[tuple[str, str]]:
    try:
        from simplemma.strategies.dictionaries import DefaultDictionaryFactory
    except ImportError:
        raise ValueError(
            f"The dictionary '{source}' needs a package: pip install simplemma"
        ) from None
    return DefaultDictionaryFactory().get_dictionary(source.partition(":")[2]).items()


def conjugated(pairs: Iterable[tuple[str, str]], grammar: Grammar) -> Iterator[Reading]:
    """Find the verbs among pairs of a form and its lemma, and the features of their forms."""
    forms_of, words = defaultdict[str, set[str]](set), set[str]()
    for form, lemma in pairs:
        if form.isalpha() and lemma.isalpha():
            forms_of[lemma].add(form)
            words.add(form.lower())
    conjugator = Conjugator(grammar, words)
    for lemma in list(forms_of) if grammar.reflexive else ():
        verb = lemma.removesuffix(grammar.reflexive)
        if verb != lemma and verb.endswith(conjugator.infinitives):
            forms_of[verb] |= forms_of.pop(lemma) - {lemma}
    for lemma, forms in forms_of.items():
        found = conjugator.analyse(lemma, forms) if lemma.islower() else {}
        for form, features in found.items():
            yield from (Reading(lemma, form, "VERB", feats) for feats in features)
        yield from (Reading(lemma, form, "VERB" if found else "") for form in forms - found.keys())


def _read_lefff(file: Path, grammar: Grammar) -> Iterator[Reading]:
    for number, line in enumerate(split_lines(read_chunks(file)), start=1):
        fields = line.rstrip("\r\n").split("\t")
        if line.strip() and len(fields) < 3:
            raise ValueError(f"{file}, line {number}: expected a form, a class and a lemma")
        form, kind, lemma, code, *_ = *fields, "", "", ""
        # A participle as an adjective and a unit's symbol are their own lemmas.
        is_own_lemma = kind != "v" and (code.startswith("K") or len(lemma) > len(form) + 2)
        if (pos := _LEFFF_CLASSES.get(kind)) and not is_own_lemma:
            features = grammar.features(code) if pos == "VERB" else ()
            yield from (Reading(lemma, form, pos, feats) for feats in features or [""])
