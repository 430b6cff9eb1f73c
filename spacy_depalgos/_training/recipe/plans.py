"""The stages that a project's variables call for.

Each method of a plan adds what it needs to the recipe, then its own stage, and returns that stage's
output. Nothing runs yet. All but `corpora` start from the project's train and dev corpora.

A config names what it needs in its [paths] section. `tagger` is the splitter and tagger, `train` is
the training set with held-out tags, `gold` the same with gold tags, `dlm` a dependency language
model, and the name of any other config is the pipeline trained from it.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

from spacy.util import dot_to_object, load_config
from thinc.api import Config

from ..._catalog.algorithms import PARSER
from ..._core.component import FILE_NAME
from ..._parsers.dlm.component import DlmSettings
from ..._parsers.neural.parser import ADDED_FILE
from ..data.related import SampleRelated
from ..data.treebank import ConvertTreebank
from ..distilling.labelling import ChooseText
from ..grammar.grammar import Grammar
from ..grammar.lessons import WriteLessons
from ..grammar.lexicon import WriteLexicon
from ..loop.config_training import TrainConfig, TrainLemmatizer
from ..loop.jackknife import Jackknife
from ..loop.neural_scores import AddScorer, split_algorithm
from ..loop.tokenizer_choice import ChooseTokenizer
from ..stacking.corrections import StackAlgorithms
from ..stacking.counts import CountText, CountTrees
from .project import Project
from .stages import Recipe

_DLM_BASELINE = "graph"
_DLM_ORDER = 4  # so that a config may ask for any order
_ENCODER = "components.parser.model.tok2vec"
_ANY_LANGUAGE_ENCODER, _ENGLISH_ENCODER = "FacebookAI/xlm-roberta-base", "FacebookAI/roberta-base"


class Plan:
    """Learning from a treebank alone."""

    def __init__(self, project: Project, recipe: Recipe | None = None) -> None:
        self.project, self.recipe = project, Recipe() if recipe is None else recipe
        self.train, self.dev = project.corpus("train"), project.corpus("dev")

    def pipeline(self) -> Path:
        """The project's whole result."""
        pipeline = self.parser(self.project.algorithm)
        if self.project.trains_own_network and self.project.algorithm_bytes:
            self.stack_algorithms(pipeline, self.train, self.dev)
        return pipeline

    def corpora(self) -> Path:
        self.project.require_training_file()
        stage = ConvertTreebank(output=self.train, dev=self.dev, treebank=self.project.data)
        return self.recipe.add(stage)

    def tokenizer(self) -> Path:
        """A pipeline without components, of the language and with the tokenizer to use."""
        project = self.project
        return project.start_folder or self.recipe.add(
            ChooseTokenizer(
                output=project.trained("tokenizer"),
                config=project.config("tokenizer"),
                train=lessons.output if (lessons := self._lessons()) else self.train,
                dev=self.dev,
                raw=project.raw,
                hosts=lessons.hosts if lessons else None,
                letters=_file_or_name(project.letters),
                word_list=_file_or_name(project.word_list),
                lang=project.lang,
                choice=project.tokenizer,
                seed=project.seed,
            )
        )

    def lemmatizer(self) -> Path:
        """A pipeline that has one, unless the data has no lemmas."""
        if start := self.project.start_folder:
            return start
        paths: dict[str, Path | str] = {**self._lesson_paths}
        if lexicon := self._lexicon() or _file_or_name(self.project.lexicon):
            paths["lexicon"] = lexicon
        shards = self._shards_for_lemmas()
        stage = self._training("lemmatizer", kind=TrainLemmatizer, paths=paths, shards=shards)
        return self.recipe.add(stage)

    def _lexicon(self) -> Path | None:
        """The one that the project's grammar makes, if that names a dictionary."""
        project, grammar = self.project, Path(self.project.grammar)
        if not (name := project.grammar and Grammar.read(grammar).dictionary):
            return None
        output = replace(project, earlier_round=0).corpus("lexicon").with_suffix(".tsv")
        dictionary = project.dictionary(name)
        return self.recipe.add(
            WriteLexicon(output=output, grammar=grammar, dictionary=dictionary, raw=project.raw)
        )

    def _lessons(self) -> WriteLessons | None:
        if not (project := self.project).grammar:
            return None
        stage = WriteLessons(
            output=project.corpus("token_lessons"),
            sentences=project.corpus("sentence_lessons"),
            hosts=project.corpus("hosts").with_suffix(".json"),
            grammar=Path(project.grammar),
            lexicon=self._lexicon(),
            train=self.train,
            lang=project.lang,
            seed=project.seed,
        )
        self.recipe.add(stage)
        return stage

    def _shards_for_lemmas(self) -> dict[str, Path]:
        """Beside a treebank's lemmas, a teacher's would add mostly its mistakes."""
        return {}

    def front(self, with_tags: bool) -> Path:
        """A pipeline with the splitter and, if it is wanted, a tagger. In a project, a treebank's
        splitter serves all algorithms, and so comes with one, unless it has a grammar's lessons."""
        if start := self.project.start_folder:
            return start
        serves_all = self.project.files is None and self.project.has_treebank
        if with_tags or (serves_all and not self.project.grammar):
            return self.recipe.add(self._tagger_training())
        stage = self._training("tagger", "senter", paths=self._lesson_paths, left_out=("tagger",))
        return self.recipe.add(stage)

    def _tagger_training(self, name: str = "tagger", **given: Any) -> TrainConfig:
        lemmatizer = self.lemmatizer()
        return self._training(
            "tagger", name, paths=self._text_paths, lemmatizer=lemmatizer, **given
        )

    def jackknifed(self) -> Path:
        output, config = self.project.corpus("jackknifed"), self.project.config("tagger")
        return self.recipe.add(Jackknife(output=output, train=self.train, config=config))

    def parser(self, algorithm: str) -> Path:
        name, scorer = split_algorithm(algorithm)
        if scorer is None:
            return self._add_parser(self._parser_training(name))
        output, linear = self.project.pipeline(algorithm), self.parser(name)
        network = self.parser(scorer)
        stage = AddScorer(output=output, linear=linear, network=network, name=scorer, dev=self.dev)
        return self.recipe.add(stage)

    def _add_parser(self, stage: TrainConfig) -> Path:
        return self.recipe.add(replace(stage, calibration=self.dev))

    def _parser_training(self, name: str) -> TrainConfig:
        config = load_config(self.project.config(name))
        paths = {key: path for key in config["paths"] if (path := self._provide(config, key))}
        stage = self._training(name, paths=paths, lemmatizer=self.lemmatizer())
        if "encoder" not in config["paths"]:
            return stage
        shards = {"gold": self.related()} if self.project.related else {}
        return replace(stage, shards=shards, overrides=self._encoder_depths(config))

    def _provide(self, config: Config, name: str) -> Path | str | None:
        """The value for `paths.NAME`; None to leave it as the config has it."""
        if name in ("gold", "dev"):
            return self.train if name == "gold" else self.dev
        if name == "tagger":
            return self.front("tagger" in config["nlp"]["pipeline"])
        if name == "encoder":
            is_default = (
                self.project.lang == "en" and config["paths"][name] == _ANY_LANGUAGE_ENCODER
            )
            return self.project.encoder or (_ENGLISH_ENCODER if is_default else None)
        if name == "train":
            return self.jackknifed()
        if name == "dlm":
            baseline, raw = self.parser(_DLM_BASELINE), Path(self.project.raw_dir)
            return self._count_text(baseline, raw, "text.dlm", _DLM_ORDER)
        is_config = self.project.config(split_algorithm(name)[0]).exists()
        return self.parser(name) if is_config else None

    def _encoder_depths(self, config: Config) -> dict[str, int]:
        """Those that the project sets and the config's encoder has."""
        project, own = self.project, dot_to_object(config, _ENCODER)
        depths = {"depth": project.encoder_depth, "frozen_depth": project.encoder_frozen_depth}
        return {f"{_ENCODER}.{key}": depth for key, depth in depths.items() if depth and key in own}

    def related(self) -> Path:
        project, output = self.project, self.project.corpus_folder("related")
        related = replace(project.data, files={"train": project.related_files})
        stage = SampleRelated(output=output, related=related, train=self.train, seed=project.seed)
        return self.recipe.add(stage)

    def stack_algorithms(self, pipeline: Path, train: Path, dev: Path) -> Path:
        stage = StackAlgorithms(
            output=pipeline / PARSER / ADDED_FILE,
            pipeline=pipeline,
            work=self.project.trained("algorithms"),
            train=train,
            dev=dev,
            counts=self._counts_for_stacking(pipeline),
            max_bytes=self.project.algorithm_bytes,
            seed=self.project.seed,
        )
        return self.recipe.add(stage)

    def _counts_for_stacking(self, pipeline: Path) -> Path:
        if not self.project.raw:
            return self._count_trees(self.train)
        text = self.recipe.add(self._text_choice("counted_text"))
        return self._count_text(pipeline, text, "network.dlm", DlmSettings.dlm_order)

    def _text_choice(self, name: str) -> ChooseText:
        project, output = self.project, self.project.corpus_folder(name)
        raw, words = Path(project.raw_dir), project.raw_words
        return ChooseText(
            output=output, raw=raw, words=words, treebank=self.train, seed=project.seed
        )

    def _count_trees(self, *corpora: Path) -> Path:
        output, order = self.project.trained("trees.dlm"), DlmSettings.dlm_order
        return self.recipe.add(CountTrees(output=output, corpora=corpora, order=order))

    def _count_text(self, pipeline: Path, raw: Path, name: str, order: int) -> Path:
        stage = CountText(
            output=self.project.trained(name),
            raw=raw,
            weights=pipeline / PARSER / FILE_NAME,
            order=order,
            scheduler=self.project.scheduler,
        )
        return self.recipe.add(stage)

    @property
    def _text_paths(self) -> dict[str, Path]:
        plain = {"plain_text": self.project.raw} if self.project.raw else {}
        return {"train": self.train, "dev": self.dev, **plain}

    @property
    def _lesson_paths(self) -> dict[str, Path]:
        lessons = self._lessons()
        return self._text_paths | ({"train": lessons.sentences} if lessons else {})

    def _training(
        self, config: str, name: str = "", kind: type[TrainConfig] = TrainConfig, **given: Any
    ) -> TrainConfig:
        project = self.project
        return kind(
            output=project.pipeline(name or config),
            config=project.config(config),
            tokenizer=given.pop("tokenizer", None) or self.tokenizer(),
            treebank=self.train,
            is_gold=project.has_treebank,
            letters=_file_or_name(project.letters),
            seed=project.seed,
            **given,
        )


def _file_or_name(name: str) -> Path | str:
    return Path(name) if name and Path(name).exists() else name
