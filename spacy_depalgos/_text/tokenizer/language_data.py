"""What the learned tokenizer takes from the special cases of a language's rules."""

from spacy.attrs import NORM, ORTH
from spacy.util import get_lang_class

from .english_v2 import more_special_cases
from .norms import Norms


def read_language(code: str) -> tuple[Norms, list[str]]:
    """The norms, and the abbreviations that end in a dot."""
    special = get_lang_class(code).Defaults.tokenizer_exceptions or {}
    cases = [[(t[ORTH], t.get(NORM)) for t in special[text]] for text in sorted(special)]
    listed = more_special_cases() if code == "en" else special
    # spaCy lists every single letter, whatever the language.
    dotted = [text for text in sorted(listed) if len(text) > 2 and text.endswith(".")]
    abbreviations = [text for text in dotted if len(listed[text]) == 1 and text[0].isalpha()]
    return Norms([case for case in cases if any(norm for _, norm in case)]), abbreviations
