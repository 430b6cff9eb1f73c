"""What `spacy.explain` says of the labels that spaCy's own glossary lacks."""

from collections.abc import Iterable

from spacy.glossary import GLOSSARY

_LABELS = {
    "acl:relcl": "relative clause modifier",
    "advcl:relcl": "relative clause that modifies a clause",
    "advmod:emph": "emphasizing word",
    "aux:caus": "causative auxiliary",
    "aux:pass": "passive auxiliary",
    "cc:preconj": "first part of a paired conjunction",
    "compound:lvc": "light verb construction",
    "compound:prt": "particle of a phrasal verb",
    "compound:svc": "serial verb construction",
    "csubj:outer": "clausal subject of a copula whose predicate is a clause",
    "csubj:pass": "clausal subject (passive)",
    "det:poss": "possessive determiner",
    "det:predet": "predeterminer",
    "expl:pass": "reflexive pronoun of a passive",
    "expl:pv": "reflexive pronoun of an inherently reflexive verb",
    "flat:foreign": "part of a foreign phrase",
    "flat:name": "part of a name",
    "nmod:desc": "descriptor of a name, such as a title",
    "nmod:npmod": "noun phrase as modifier of a nominal",
    "nmod:poss": "possessive modifier",
    "nmod:tmod": "temporal modifier of a nominal",
    "nmod:unmarked": "modifier of a nominal without an adposition",
    "nsubj:outer": "nominal subject of a copula whose predicate is a clause",
    "nsubj:pass": "nominal subject (passive)",
    "nummod:gov": "numeric modifier that governs its noun's case",
    "obl:agent": "agent of a passive",
    "obl:arg": "oblique argument",
    "obl:npmod": "noun phrase as adverbial modifier",
    "obl:tmod": "temporal modifier",
    "obl:unmarked": "oblique nominal without an adposition",
    # Of the first version of Universal Dependencies.
    "foreign": "part of a foreign phrase",
    "mwe": "fixed multiword expression",
    "name": "part of a name",
    "remnant": "remnant in ellipsis",
}


def explain_labels(labels: Iterable[str] = _LABELS) -> None:
    """Any other subtype is explained by its type. What the glossary already says stays."""
    for label in labels:
        relation, _, subtype = label.partition(":")
        if label in _LABELS:
            GLOSSARY.setdefault(label, _LABELS[label])
        elif subtype and relation in GLOSSARY:
            GLOSSARY.setdefault(label, f"{GLOSSARY[relation]} (subtype '{subtype}')")
