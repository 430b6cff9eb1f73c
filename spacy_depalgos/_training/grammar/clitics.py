"""Verbs with pronouns written on to them, as in Spanish "cómpramelo"."""

import re
import unicodedata
from collections.abc import Sequence

from ..._text.tokenizer.hosts import Hosts
from .dictionaries import Reading
from .grammar import Grammar

# A form of a rarer verb is more likely to be a common one with a clitic, as "vete" is.
_HOST_VERBS, _RIVAL_VERBS = 2500, 700
# The stressed vowel of a syllable, and a glide after it.
_NUCLEUS = re.compile(r"[iuü]?([aeoáéíóú])[iu]?|[iu]?([iu])")


def find_hosts(grammar: Grammar, readings: Sequence[Reading]) -> Hosts | None:
    """The `readings` have the commonest lemmas first."""
    clitics = grammar.clitics
    if not (tags := set(grammar.features(",".join(clitics.hosts)))):
        return None
    verbs = list(dict.fromkeys(reading.lemma for reading in readings if reading.feats))
    common, rivals = set(verbs[:_HOST_VERBS]), {*verbs[:_RIVAL_VERBS]}
    plain = (r.form for r in readings if r.feats in tags and r.lemma in common)
    spellings = ((_stressed(form, count), form) for form in plain for count in (1, 2))
    forms = {spelling: "" if spelling == form else form for spelling, form in spellings}
    detach = Hosts(forms, clitics.first, clitics.last).detach
    others = (r for r in readings if (r.lemma in rivals if r.feats else not r.pos))
    words = {reading.form.lower() for reading in others if detach(reading.form)}
    return Hosts(forms, clitics.first, clitics.last, words)


def _stressed(host: str, added: int) -> str:
    """Return the host with an accent, if its stress is now three syllables from the end."""
    nuclei = list(_NUCLEUS.finditer(host))
    from_end = 2 if len(nuclei) > 1 and host[-1] in "aeiouns" else 1
    if not (nuclei and host.isascii()) or from_end + added < 3:
        return host
    at = nuclei[-from_end].end(nuclei[-from_end].lastindex or 0)
    return unicodedata.normalize("NFC", f"{host[:at]}\u0301{host[at:]}")
