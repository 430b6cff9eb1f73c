"""The edit that turns a form into its lemma."""

from difflib import SequenceMatcher
from os.path import commonprefix
from typing import NamedTuple

from .keys import recase

KEEP, LOWER, CAPITALIZE, UPPER = range(4)


class Rule(NamedTuple):
    """Change the case, and then replace the form's beginning and its ending."""

    case: int = KEEP
    old_prefix: str = ""
    new_prefix: str = ""
    old_suffix: str = ""
    new_suffix: str = ""


def find_rule(form: str, lemma: str) -> Rule:
    """The rule that keeps most of the form. A lemma in lower case makes it LOWER, needed or not, so
    that it also suits the word at the start of a sentence."""
    cases = (LOWER, KEEP) if lemma.islower() else (KEEP, CAPITALIZE, UPPER, LOWER)
    rules = [_edit(case, recase(form, case), lemma) for case in cases]
    return min(rules, key=lambda rule: len(rule.new_prefix) + len(rule.new_suffix))


def _edit(case: int, word: str, lemma: str) -> Rule:
    start, lemma_start, size = 0, 0, len(commonprefix([word, lemma]))
    if 2 * size < len(lemma):
        longest = SequenceMatcher(None, word, lemma, autojunk=False).find_longest_match()
        if longest.size > size + 1:
            start, lemma_start, size = longest
    # "rring" to "r" suits fewer words than "ring" to nothing, and all those that it should.
    end = start + size
    size -= size > 1 and word[end - 1 : end] == word[end : end + 1]
    return Rule(
        case, word[:start], lemma[:lemma_start], word[start + size :], lemma[lemma_start + size :]
    )
