"""spaCy's English tokenizer, with rules that follow the English treebanks of UD.

Saved configs name this first version, so its tokens must not change.
"""

import re
from collections.abc import Callable
from typing import Any

from spacy.attrs import ORTH
from spacy.lang.char_classes import ALPHA, HYPHENS
from spacy.lang.en import English
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.util import compile_infix_regex, compile_prefix_regex, compile_suffix_regex, registry

from .rule_based import RuleTokenizer

# UD's guidelines keep the hyphen after a prefix that is no word of its own.
BOUND_PREFIXES = """anti bi co counter cross de e ex inter intra macro micro mid mini mis multi neo
    non over post pre pro pseudo quasi re semi socio sub super tri ultra un uni vice"""
_ABBREVIATIONS = """etc approx Ave Blvd Capt Col Dept Ft Lt Pres Sgt Ste mins P.S U.K U.N U.S D.C
    Mon Tue Wed Thu Fri"""
_SPLIT = {"and/or": "and / or", "wanna": "wan na", "Wanna": "Wan na"}
_NOT_CONTRACTIONS = ("id", "Id", "wed", "Wed")
# A run of one mark, or of marks that end a sentence, is one token.
RUNS = [*(f"{re.escape(mark)}{{2,}}" for mark in "=_*#<>~+$-"), r"[!?][!?.]+", r"\.+[!?][!?.]*"]
_TELEPHONE_OR_DATE = r"(?:\d{1,4}[-/]){0,2}\d{3}-\d{4}|\d+-\d+-\d+|x\d-\d{4}"
_FILE_NAME = r"\w[\w#.-]*\.(?i:docx?|xlsx?|pptx?|pdf|txt|html?|jpe?g|gif|png|zip)"
# No suffix or infix begins at a letter, unless it is a unit after a number.
_AFFIX_START = r"(?:(?![A-Za-z])|(?<=\d))"
WHOLE = re.compile(rf"(?:{'|'.join(RUNS)}|{_TELEPHONE_OR_DATE}|{_FILE_NAME}|\d+0['’]s|['’]\d\d)$")


@registry.tokenizers("spacy_depalgos.EnglishTokenizer.v1")
def create_english_tokenizer() -> Callable[[Language], Tokenizer]:
    return _build


def _build(nlp: Language) -> Tokenizer:
    defaults = English.Defaults
    after_no_prefix = "".join(rf"(?<!\b(?i:{prefix})[-‐‑])" for prefix in BOUND_PREFIXES.split())
    prefixes = [*RUNS, rf"-(?=[{ALPHA}])", *(defaults.prefixes or ())]
    suffixes = [
        *RUNS,
        r"(?<=\w)-",
        r"(?<=\d)(?:[AaPp][Mm]|[kK])",
        "`s",
        *(defaults.suffixes or ()),
    ]
    infixes = [rule for rule in defaults.infixes or () if HYPHENS not in str(rule)]
    infixes += [
        rf"(?<=[{ALPHA}0-9])(?:--+|[—–~()])(?=[{ALPHA}0-9])",
        rf"(?<=[{ALPHA}0-9])[-‐‑]{after_no_prefix}(?=[{ALPHA}])",
    ]
    return RuleTokenizer(
        nlp.vocab,
        rules=special_cases(),
        prefix_search=_only_at("^", compile_prefix_regex(prefixes)).search,
        suffix_search=_only_at(_AFFIX_START, compile_suffix_regex(suffixes)).search,
        infix_finditer=_only_at(_AFFIX_START, compile_infix_regex(infixes)).finditer,
        token_match=WHOLE.match,
        url_match=defaults.url_match,
    )


def special_cases() -> dict[str, list[dict[Any, Any]]]:
    rules = dict(English.Defaults.tokenizer_exceptions or {})
    rules.update({f"{word}.": [{ORTH: f"{word}."}] for word in _ABBREVIATIONS.split()})
    rules.update({text: [{ORTH: word} for word in words.split()] for text, words in _SPLIT.items()})
    return {text: rule for text, rule in rules.items() if text not in _NOT_CONTRACTIONS}


def _only_at(place: str, rules: re.Pattern[str]) -> re.Pattern[str]:
    """Trying every rule at every character is most of the time that a new word takes."""
    return re.compile(f"{place}(?:{rules.pattern})")
