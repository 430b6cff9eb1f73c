"""The second version of the English rules. It adds whole emoji, contractions of any word, units,
and marks that lack a space after them."""

import re
from collections.abc import Callable
from typing import Any

from spacy.attrs import ORTH
from spacy.lang.char_classes import (
    CONCAT_QUOTES,
    CURRENCY,
    ICONS,
    LIST_CURRENCY,
    LIST_ELLIPSES,
    LIST_PUNCT,
    LIST_QUOTES,
    UNITS,
)
from spacy.lang.en import English
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.util import registry

from ..graphemes import FLAG_HALF, extender, inside_cluster
from .english import BOUND_PREFIXES, RUNS, WHOLE, special_cases
from .rule_based import RuleTokenizer

_LETTER, _ALNUM = r"[^\W\d_]", r"[^\W_]"
_CAPITAL = "[A-ZÀ-ÖØ-ÞΑ-ΩА-Я]"
_CLITIC = r"(?i:n['’]t|['’](?:s|d|m|ll|re|ve))"
_AFTER_NUMBER = "|".join(f"(?<=(?<![^\\W_])\\d{{{digits}}})" for digits in range(1, 7))
# Any word after a number, but for the endings of "21st", "4ths" and "49ers".
_UNIT = rf"(?!(?i:st|nd|rd|th|er|ie)s?\b|ish\b)[A-Za-zµμ]{{2,}}[²³]?|[kKlLVWx]|{UNITS}"
_MARKS = [*(m for m in (*LIST_PUNCT, *LIST_QUOTES) if m not in ("", "#")), *LIST_ELLIPSES, "[—–]"]
# With a word or a number beside them, these are ordinary punctuation, as in "(see below):".
_FACES_ONLY_ALONE = """): (: ]= =[ =( =) (= [= =] [: :] :1 :0 :3 =3 :o :p :x :X :O :* :> :/ =/ <3
    8-) (-8 :-0 :-3 :() (; )-: 8D""".split()  # noqa: SIM905
_ABBREVIATIONS = """Assn Brig Cmdr Cpl Fig Figs Fr Gens Hon Maj Pvt Rd Reps Sens Sept Sr Supt Tues
    Thurs Univ Vol Vols al ca cf dept esp ft govt hrs ibid incl lb lbs oz pp tbsp tsp viz
    vol vols yrs"""
_WHOLE = re.compile(
    rf"(?![A-Za-z]+$)(?:{WHOLE.pattern}|(?:(?:[A-Za-z]\.){{2,}}|[a-z]\.|[A-Za-z](?:\+\+|#)|[@#]{_LETTER}\w*"
    r"|['’](?:ve|m|t|\d0s)"
    rf"|{'|'.join(map(re.escape, _FACES_ONLY_ALONE))})$)"
)
# No suffix or infix begins at a letter, unless it is "n't" or a unit after a number. Trying every
# rule at every character would be most of the time that a new word takes.
_AFFIX_START = r"(?![A-Za-z](?<!\d.)(?!['’](?<=[nN].))|\Z)"


@registry.tokenizers("spacy_depalgos.EnglishTokenizer.v2")
def create_english_tokenizer() -> Callable[[Language], Tokenizer]:
    return _build


def _build(nlp: Language) -> Tokenizer:
    edge = f"(?!{inside_cluster()})"
    symbol = f"(?!{FLAG_HALF})[{ICONS}\U0001f000-\U0001faff◻-◾⤴⤵〰〽]|.(?=[\ufe0f\u20e3])"
    rest = f"(?:(?={extender()}|(?<=\u200d)).)*"
    emoji = f"(?:{FLAG_HALF}{{2}}|{symbol}){rest}"
    # Read from the end, a row of flags can be paired off only by counting from its start.
    paired = "|".join(f"(?<=(?<!{FLAG_HALF}){FLAG_HALF}{{{count}}})" for count in range(0, 12, 2))
    last_emoji = f"(?:(?={FLAG_HALF})(?:{paired}){FLAG_HALF}{{2}}|{symbol}){rest}"
    prefixes, suffixes, infixes = (
        "|".join(rules)
        for rules in ([emoji, *_prefixes()], [last_emoji, *_suffixes()], [emoji, *_infixes()])
    )
    return RuleTokenizer(
        nlp.vocab,
        rules=more_special_cases(),
        prefix_search=re.compile(rf"^(?![A-Z]?[a-z])(?:{prefixes}){edge}").search,
        suffix_search=re.compile(f"{_AFFIX_START}{edge}(?:{suffixes})$").search,
        infix_finditer=re.compile(f"{_AFFIX_START}{edge}(?:{infixes}){edge}").finditer,
        token_match=_WHOLE.match,
        url_match=English.Defaults.url_match,
    )


def _prefixes() -> list[str]:
    signs = ["[§%=]", r"\+(?!\d)", f"-(?={_LETTER})", f"#(?!{_LETTER})"]
    return [*RUNS, *signs, *_MARKS, *LIST_CURRENCY]


def _suffixes() -> list[str]:
    return [
        *RUNS,
        *_MARKS,
        "#|`s|['’][sS]",
        rf"(?<={_ALNUM}){_CLITIC}",
        r"(?<=\w)-",
        rf"(?<=\d)(?:[+%¢]|{CURRENCY}|(?:{_AFTER_NUMBER})(?:{_UNIT}))",
        # An initial keeps its full stop, but "I" is more often the pronoun.
        rf"(?<!(?<![\w&/°]){_CAPITAL})\.|(?<=I)\.",
    ]


def _infixes() -> list[str]:
    after_no_prefix = "".join(rf"(?<!\b(?i:{prefix})[-‐‑])" for prefix in BOUND_PREFIXES.split())
    closer = r"[)\]”\"]"
    return [
        *LIST_ELLIPSES,
        r"[!?]+|[\[\]{}()“”\"—，。、；！？]|--+",
        r"(?<!\d);|;(?!\d)|(?<!\d),|,(?!\d)",
        rf"(?<={_LETTER}){_CLITIC}(?=[-–—,;:!?/()\[\]”\"]|\.\W|\.[A-Z])",
        r"(?<=\d)[-+*^–](?=[\d-])",
        rf"(?<=[a-zß-ÿ{CONCAT_QUOTES})\]])\.(?={_CAPITAL}|[{CONCAT_QUOTES}])",
        rf"(?<=\w\w)[.:](?={closer}|[\[(—]|--)|(?<={closer})[-.:/]",
        r"(?<=[a-z]{3})\.(?=\d)|(?<=[a-z])-(?=the-)",
        rf"(?<={_ALNUM})(?:[–~](?={_ALNUM})|[:<>=/](?={_LETTER}))",
        rf"(?<={_ALNUM})[-‐‑]{after_no_prefix}(?={_LETTER})",
    ]


def more_special_cases() -> dict[str, list[dict[Any, Any]]]:
    rules = special_cases()
    # spaCy puts a special case together again wherever its tokens meet, as "g." in "5g.".
    for text in ("8)", *_FACES_ONLY_ALONE, *(f"{letter}." for letter in "ghklmstwx")):
        rules.pop(text, None)
    rules.update({f"{word}.": [{ORTH: f"{word}."}] for word in _ABBREVIATIONS.split()})
    for text, tokens in list(rules.items()):
        # In capitals, the shorter ones without an apostrophe are names, as "IM" and "IVE" are.
        if len(tokens) == 2 and tokens[1][ORTH] in ("n't", "n’t", "nt", "not", "na", "ta"):
            rules[text.upper()] = [{**token, ORTH: token[ORTH].upper()} for token in tokens]
    return rules
