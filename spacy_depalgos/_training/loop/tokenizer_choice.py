"""Trains the learned tokenizer, and chooses between it and spaCy's rules on the dev set."""

from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.util import fix_random_seed, load_config

from ..._evaluation.raw_text import predict_from_text
from ..._evaluation.scoring import Evaluation
from ..._evaluation.systems import read_annotated
from ..._io.outputs import atomic_folder
from ..._text.tokenizer.gold import natural_text
from ...treebank.docs import read_docs
from ..data.corpus import make_example
from ..recipe.project import Project

CHOICES = ("auto", "learned", "spacy")
LEARNED = "the learned tokenizer"
ENGLISH = {"@tokenizers": "spacy_depalgos.EnglishTokenizer.v2"}


def choose_tokenizer(project: Project, output: Path) -> None:
    """Save a pipeline that has only the chosen tokenizer."""
    candidates = {} if project.tokenizer == "learned" else _rule_based(project)
    if project.tokenizer != "spacy":
        candidates[LEARNED] = _learned(project)
    dev, scores = project.corpus("dev"), {}
    gold = list(read_annotated(dev))
    text = natural_text(list(read_docs(dev, spacy.blank("xx").vocab)))
    for name, nlp in candidates.items():
        scores[name] = Evaluation(gold, predict_from_text(nlp, text)).scores()["words"] or 0.0
        print(f"Words on dev with {name}: {scores[name]:.2f}")
    best = max(scores, key=scores.__getitem__)
    print(f"Chose {best}.", flush=True)
    with atomic_folder(output) as folder:
        candidates[best].to_disk(folder)


def _blank(project: Project, tokenizer: Any) -> Language:
    return spacy.blank(project.lang, config={"nlp": {"tokenizer": tokenizer}})


def _rule_based(project: Project) -> dict[str, Language]:
    try:
        candidates = {"spaCy's rules": spacy.blank(project.lang)}
    except ImportError as error:
        missing = f"spaCy's tokenizer for '{project.lang}' needs a package that is not installed"
        if project.tokenizer == "spacy":
            raise ValueError(f"{missing}; --vars.tokenizer learned needs none. {error}") from None
        print(f"{missing}.")
        return {}
    if project.lang == "en":
        candidates["spaCy's rules, tuned to UD"] = _blank(project, ENGLISH)
    return candidates


def _learned(project: Project) -> Language:
    config = load_config(project.config("tokenizer"))
    nlp = _blank(project, config["nlp"]["tokenizer"])
    examples = [make_example(doc) for doc in read_docs(project.corpus("train"), nlp.vocab)]
    fix_random_seed(project.seed)
    tokenizer: Any = nlp.tokenizer
    given = {"plain_text": project.raw_dir, "word_list": project.word_list}
    settings = config["initialize"]["tokenizer"] | {
        key: path for key, path in given.items() if path
    }
    tokenizer.initialize(examples.copy, **settings)
    return nlp
