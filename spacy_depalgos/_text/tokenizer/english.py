"""spaCy's English tokenizer, with rules that follow the English treebanks of UD."""

from collections.abc import Callable

from spacy.attrs import ORTH
from spacy.lang.char_classes import ALPHA, HYPHENS
from spacy.lang.en import English
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.util import compile_infix_regex, compile_prefix_regex, compile_suffix_regex, registry

# UD's guidelines keep the hyphen after a prefix that is no word of its own.
_PREFIXES = "anti bi co counter cross de e ex inter intra macro micro mid mini mis multi neo non"
_PREFIXES += " over post pre pro pseudo quasi re semi socio sub super tri ultra un uni vice"
_ABBREVIATIONS = [
    "etc",
    "Sgt",
    "Capt",
    "Lt",
    "Col",
    "Gov",
    "Pres",
    "Dept",
    "approx",
    "Ste",
    "Ave",
    "Blvd",
    "U.S",
    "U.K",
    "U.N",
    "D.C",
    "P.S",
]


@registry.tokenizers("spacy_depalgos.EnglishTokenizer.v1")
def create_english_tokenizer() -> Callable[[Language], Tokenizer]:
    return _build


def _build(nlp: Language) -> Tokenizer:
    defaults = English.Defaults
    after_no_prefix = "".join(rf"(?<!\b(?i:{prefix})-)" for prefix in _PREFIXES.split())
    infixes = [rule for rule in defaults.infixes or () if HYPHENS not in str(rule)]
    infixes += [
        rf"(?<=[{ALPHA}0-9])(?:--+|[—–~])(?=[{ALPHA}0-9])",
        rf"(?<=[{ALPHA}0-9])[-‐‑]{after_no_prefix}(?=[{ALPHA}])",
    ]
    rules = {**(defaults.tokenizer_exceptions or {})}
    rules.update({f"{word}.": [{ORTH: f"{word}."}] for word in _ABBREVIATIONS})
    return Tokenizer(
        nlp.vocab,
        rules=rules,
        prefix_search=compile_prefix_regex(defaults.prefixes or ()).search,
        suffix_search=compile_suffix_regex(defaults.suffixes or ()).search,
        infix_finditer=compile_infix_regex(infixes).finditer,
        token_match=defaults.token_match,
        url_match=defaults.url_match,
    )
