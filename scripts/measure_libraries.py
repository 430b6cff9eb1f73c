"""What libraries that expect spaCy's English labels find in a text, with each of some pipelines.

It needs textacy, negspacy, pytextrank and textdescriptives. TEXT has a paragraph to a line.
"""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

import negspacy.negation  # noqa: F401
import pytextrank  # noqa: F401
import textdescriptives  # noqa: F401
from textacy.extract import triples

from spacy_depalgos._catalog.loading import load_pipeline

COMPONENTS = ("negex", "textrank", "textdescriptives/dependency_distance")
PARTS_OF_SPEECH = ("NOUN", "PROPN", "VERB", "ADJ", "ADP")


def quotations(doc: Any) -> list[Any]:
    try:
        return list(triples.direct_quotations(doc))
    except ValueError:  # textacy refuses an odd number of quotation marks, with any pipeline.
        return []


def measure(name: str, paragraphs: list[str]) -> dict[str, float]:
    nlp, totals = load_pipeline(name), Counter[str]()
    for component in (*COMPONENTS, "textdescriptives/pos_proportions"):
        nlp.add_pipe(component)
    for doc in nlp.pipe(paragraphs):
        found = {
            "textacy: triples": len(list(triples.subject_verb_object_triples(doc))),
            "textacy: quotations": len(quotations(doc)),
            "negspacy: negated entities": sum(entity._.negex for entity in doc.ents),
            "pytextrank: phrases": len(doc._.phrases),
        }
        distance, shares = doc._.dependency_distance, doc._.pos_proportions
        means = {
            "distance to the head": distance["dependency_distance_mean"],
            "% next to the head": 100 * distance["prop_adjacent_dependency_relation_mean"],
            **{f"% {pos}": 100 * shares[f"pos_prop_{pos}"] for pos in PARTS_OF_SPEECH},
        }
        totals.update(found)
        totals.update({f"textdescriptives: {k}": v / len(paragraphs) for k, v in means.items()})
    return dict(totals)


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("text", type=Path)
    cli.add_argument("models", nargs="+")
    options = cli.parse_args()
    paragraphs = [line for line in options.text.read_text("utf-8").splitlines() if line.strip()]
    columns = [measure(name, paragraphs) for name in options.models]
    print("| |", " | ".join(options.models), "|")
    for key in columns[0]:
        print(f"| {key} |", " | ".join(f"{round(column[key], 2):g}" for column in columns), "|")


if __name__ == "__main__":
    main()
