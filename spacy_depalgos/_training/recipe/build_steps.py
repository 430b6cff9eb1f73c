"""The steps that build a pipeline. Each makes what it needs first, and returns its path.

A config names what it needs in its [paths] section. `tagger` is the splitter and tagger, `train` is
the training set with held-out tags, `gold` the same with gold tags, `dlm` a dependency language
model, and the name of any other config is the pipeline trained from it.
"""

from dataclasses import replace
from functools import partial
from pathlib import Path

import spacy
from spacy.util import dot_to_object, load_config
from thinc.api import Config

from ..._catalog.ready import portable_name
from ..._catalog.versions import pipeline_version
from ...treebank.docs import read_docs, write_docs
from ..distilling.word_vectors import write_word_vectors
from ..loop.calibrating import calibrate_folder
from ..loop.config_training import LEMMATIZER, USUAL_WORDS, Ingredients, train_config
from ..loop.jackknife import jackknife_by_config, jackknife_with_shards
from ..loop.neural_scores import add_scorer, split_algorithm
from .project import Project
from .related import related_shards
from .remaking import digest, make, run_module
from .sources import source_of

_DLM_BASELINE = "graph"
_DLM_ORDER = 4  # so that a config may ask for any order
# Faster rates and more epochs gained no more, in English, French or Spanish.
_POLISHING: dict[str, float] = {
    "training.dropout": 0.15,
    "training.optimizer.learn_rate.initial_rate": 0.0008,
    "training.optimizer.weight_decay": 0.05,
}
_ENCODER = "components.parser.model.tok2vec"
_ANY_LANGUAGE_ENCODER, _ENGLISH_ENCODER = "FacebookAI/xlm-roberta-base", "FacebookAI/roberta-base"


def lemmatizer(project: Project) -> Path | None:
    """None if the data has no lemmas."""
    if start := project.start_folder:
        return start if LEMMATIZER in load_config(start / "config.cfg")["components"] else None
    docs = read_docs(project.corpus("train"), spacy.blank("xx").vocab)
    if not any(doc.has_annotation("LEMMA") for doc in docs):
        return None
    paths: dict[str, Path | str] = {**_splits(project), **_plain_text(project)}
    if project.lexicon:
        paths["lexicon"] = Path(name) if Path(name := project.lexicon).exists() else name
    # Beside a treebank's lemmas, a teacher's would add mostly its mistakes.
    folder = None if project.has_treebank else labelled(project)
    shards = {"train": folder} if folder else None
    given = Ingredients(paths, source_of(project).tokenizer(), shards=shards)
    return _trained(project, "lemmatizer", given)


def front_components(project: Project, with_tags: bool) -> Path:
    """A pipeline with the splitter and, if it is wanted, a tagger that has learned from all the
    data. In a project a treebank's splitter serves all algorithms, and so comes with a tagger."""
    paths = {**_splits(project), **_plain_text(project)}
    given = Ingredients(paths, source_of(project).tokenizer(), lemmatizer(project))
    if start := project.start_folder:
        if not with_tags or not (shards := labelled(project)):
            return start
        given = given._replace(shards={"train": shards}, frozen={"senter": start}, start=start)
        return _trained(project, "tagger", given, "tagger_distilled")
    if not with_tags and (project.files is not None or not project.has_treebank):
        alone = given._replace(left_out=("tagger",), lemmatizer=None)
        return _trained(project, "tagger", alone, "senter")
    plain = _trained(project, "tagger", given)
    if not with_tags or not (shards := labelled(project)):
        return plain
    given = given._replace(shards={"train": shards}, frozen={"senter": plain})
    return _trained(project, "tagger", given, "tagger_distilled")


def labelled(project: Project) -> Path | None:
    return source_of(project).shards(_teacher(project)) if project.is_student else None


def _word_vectors(project: Project) -> Path:
    teacher, raw = portable_name(_teacher(project)), Path(project.raw_dir)
    output = project.corpus("word_vectors").with_suffix(".tables")
    build = partial(write_word_vectors, teacher, raw, output)
    return make(output, [raw], pipeline_version(teacher), build)


def teacher_is_config(project: Project) -> bool:
    name = project.teacher
    is_pipeline = Path(name, "config.cfg").exists()
    return project.config(split_algorithm(name)[0]).exists() and not is_pipeline


def _teacher(project: Project) -> str:
    teacher = project.teacher
    if not teacher_is_config(project):
        return teacher
    if split_algorithm(teacher)[0] == split_algorithm(project.algorithm)[0]:
        raise ValueError(
            f"'{teacher}' cannot be its own teacher here; name a copy of its pipeline."
        )
    # It should cut the text into sentences as the chooser did.
    start = project.chooser or project.start
    return str(parser(replace(project, teacher="", labelled=(), start=start), teacher))


def jackknifed(project: Project) -> Path:
    train, config = project.corpus("train"), project.config("tagger")
    if shards := labelled(project):
        output = project.corpus("jackknifed_distilled")
        build = partial(
            jackknife_with_shards, train, shards, config, output, _jackknifed_shards(project)
        )
        return make(
            output, [train, shards, config], None, build, reuse=_jackknifed_shards(project).exists()
        )

    def retag() -> None:
        nlp = spacy.blank("xx")
        docs = list(read_docs(train, nlp.vocab))
        jackknife_by_config(docs, nlp, config)
        write_docs(docs, project.corpus("jackknifed"))

    return make(project.corpus("jackknifed"), [train, config], None, retag)


def parser(project: Project, algorithm: str, reuse: bool = True) -> Path:
    name, scorer = split_algorithm(algorithm)
    output, dev = project.pipeline(algorithm), project.corpus("dev")
    if scorer is not None:
        linear, network = parser(project, name), parser(project, scorer)

        def combine() -> None:
            add_scorer(linear, network, scorer, dev, output)
            calibrate_folder(output, dev)

        return make(output, [linear, network, dev], None, combine, reuse=reuse)
    config = load_config(project.config(name))
    paths = {key: path for key in config["paths"] if (path := _provide(project, config, key))}
    shards = None
    if gold_shards := labelled(project):
        folders = {"train": _jackknifed_shards(project), "gold": gold_shards}
        shards = {key: folder for key, folder in folders.items() if key in paths}
    elif project.related and "encoder" in config["paths"]:
        shards = {"gold": related_shards(project)}
    given = Ingredients(paths, source_of(project).tokenizer(), lemmatizer(project), shards)
    if "encoder" in config["paths"]:
        given = given._replace(overrides=_encoder_depths(project, config))
    if project.is_student:
        given = given._replace(distilling=project.distilling, start=project.start_folder)
    if project.teacher and "gold" in paths:
        given = given._replace(word_vectors=_word_vectors(project))
    if project.is_student and "gold" in paths and project.polishing_epochs:
        return _polished(project, name, _trained(project, name, given, f"{name}_rough"), reuse)
    return _trained(project, name, given, reuse=reuse, calibrate=True)


def _encoder_depths(project: Project, config: Config) -> dict[str, int]:
    """Those that the project sets and the config's encoder has."""
    depths = {"depth": project.encoder_depth, "frozen_depth": project.encoder_frozen_depth}
    own = dot_to_object(config, _ENCODER)
    return {f"{_ENCODER}.{name}": depth for name, depth in depths.items() if depth and name in own}


def _polished(project: Project, name: str, rough: Path, reuse: bool) -> Path:
    """A network's finishing epochs come when its rate is nearly zero, and teach it little."""
    batch = load_config(project.config(name))["training"]["batcher"]["size"]
    steps = {"training.max_steps": project.polishing_epochs * USUAL_WORDS // batch}
    paths = {"gold": project.corpus("train"), "dev": project.corpus("dev"), "tagger": rough}
    given = Ingredients(
        paths, rough, lemmatizer(project), start=rough, overrides=_POLISHING | steps
    )
    return _trained(project, name, given, reuse=reuse, calibrate=True)


def needs_tags(project: Project) -> bool:
    """Whether the algorithm's pipeline has the linear tagger in it."""
    config = load_config(project.config(split_algorithm(project.algorithm)[0]))
    return "tagger" in config["nlp"]["pipeline"]


def _provide(project: Project, config: dict, name: str) -> Path | str | None:
    """The value for `paths.NAME`; None to leave it as the config has it."""
    if name in ("gold", "dev"):
        return project.corpus("train" if name == "gold" else "dev")
    if name == "tagger":
        return front_components(project, "tagger" in config["nlp"]["pipeline"])
    if name == "encoder":
        is_default = project.lang == "en" and config["paths"][name] == _ANY_LANGUAGE_ENCODER
        return project.encoder or (_ENGLISH_ENCODER if is_default else None)
    if name in ("train", "dlm"):
        return jackknifed(project) if name == "train" else _dlm(project)
    return parser(project, name) if project.config(split_algorithm(name)[0]).exists() else None


def _dlm(project: Project) -> Path:
    baseline, output = parser(project, _DLM_BASELINE), project.trained("text.dlm")
    options = ["--model", baseline, "--order", _DLM_ORDER, "--input-format", "paragraphs"]
    options += ["--scheduler", project.scheduler] if project.scheduler else []
    build = partial(
        run_module, "spacy_depalgos", "dlm", "build", project.raw_dir, "-o", output, *options
    )
    return make(output, [baseline, Path(project.raw_dir)], None, build)


def _splits(project: Project) -> dict[str, Path]:
    return {part: project.corpus(part) for part in ("train", "dev")}


def _plain_text(project: Project) -> dict[str, Path]:
    return {"plain_text": Path(project.raw_dir)} if project.raw_dir else {}


def _jackknifed_shards(project: Project) -> Path:
    return project.corpus_folder("labelled_jackknifed")


def _trained(
    project: Project,
    config: str,
    given: Ingredients,
    name: str | None = None,
    *,
    reuse: bool = True,
    calibrate: bool = False,
) -> Path:
    output, inputs = project.pipeline(name or config), [project.config(config), *given.files]
    changes = filter(None, [given.distilling, given.overrides])
    settings = (project.lang, project.seed, given.paths, *changes)

    def build() -> None:
        train_config(project, config, given, output.parent, digest(inputs, settings))
        if calibrate:
            # A teacher's mistakes would hide what the treebank's trees never do.
            is_taught = given.shards or given.start
            treebank = project.corpus("train") if is_taught and project.has_treebank else None
            calibrate_folder(output, project.corpus("dev"), treebank=treebank)

    return make(output, inputs, settings, build, reuse=reuse)
