"""The stages that train a shared teacher, and that give it one language's pipeline to work in."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import spacy
from spacy.util import dot_to_object, load_config

from ..._catalog.algorithms import NETWORK, PARSER
from ..._io.outputs import atomic_folder
from ..data.data_files import find_files
from ..loop.config_training import TrainConfig
from ..recipe.stages import Recipe, Stage
from .corpora import JoinCorpora, SharedTeacher

_TOK2VEC = f"components.{PARSER}.model.tok2vec"


def plan_shared_teacher(
    file: Path, project_folder: Path, locate: Callable[[str], Path], recipe: Recipe
) -> Path:
    """Its files are named after it, so that the recipes of all its languages find them done."""
    teacher = SharedTeacher.read(file)
    corpus, trained = (project_folder / kind / file.stem for kind in ("corpus", "training"))
    joining = JoinCorpora(
        output=corpus / "train.spacy",
        dev=corpus / "dev.spacy",
        blank=trained / "blank",
        teacher=teacher,
        files={each.name: find_files([locate(each.name)]) for each in teacher.corpora},
    )
    config = project_folder / "configs" / f"{teacher.config}.cfg"
    tok2vec = {
        "@architectures": "spacy_depalgos.TreebankEmbed.v1",
        "tok2vec": dot_to_object(load_config(config), _TOK2VEC),
        "treebanks": teacher.treebanks,
        "default": teacher.treebanks[0],
    }
    training = TrainConfig(
        output=trained / teacher.config / "model-best",
        config=config,
        paths={"gold": recipe.add(joining), "dev": joining.dev},
        treebank=joining.output,
        tokenizer=joining.blank,
        left_out=("senter",),
        overrides={_TOK2VEC: tok2vec, "training.frozen_components": [], **teacher.overrides},
    )
    return recipe.add(training)


@dataclass(frozen=True, kw_only=True)
class JoinTeacher(Stage):
    """A pipeline in which the shared teacher follows one treebank. The tokenizer and the splitter
    are those of `student`, whose network also gives the XPOS and has a say in the trees."""

    shared: Path
    treebank: str
    student: Path

    def run(self) -> None:
        nlp = spacy.load(self.student)
        for name in set(nlp.pipe_names) - {"senter", PARSER}:
            nlp.remove_pipe(name)
        nlp.rename_pipe(PARSER, NETWORK)
        settings = {
            "nlp.lang": nlp.lang,
            f"{_TOK2VEC}.default": self.treebank,
            f"components.{PARSER}.arc_scorer": NETWORK,
        }
        teacher = spacy.load(self.shared, vocab=nlp.vocab, config=settings)
        for name in teacher.pipe_names:
            nlp.add_pipe(name, source=teacher)
        with atomic_folder(self.output) as folder:
            nlp.to_disk(folder)
