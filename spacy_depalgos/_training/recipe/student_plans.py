"""The stages of a pipeline that learns from a teacher's text, with a treebank or without one."""

from dataclasses import replace
from pathlib import Path

from spacy.util import load_config

from ..._catalog.ready import portable_name
from ..distilling.labelling import (
    ChooseText,
    Labelled,
    LabelText,
    StackTeacher,
    Teacher,
)
from ..distilling.quantizing import QuantizeTeacher, has_transformer
from ..distilling.shards import WriteShards
from ..distilling.teacher_alone import CopyTokenizer, SplitLabelled
from ..distilling.word_vectors import WriteWordVectors
from ..loop.averaging import AverageNetworks
from ..loop.config_training import USUAL_WORDS, TrainConfig
from ..loop.jackknife import JackknifeShards
from ..loop.neural_scores import split_algorithm
from ..multilingual.teacher import JoinTeacher, plan_shared_teacher
from .plans import Plan
from .project import Project
from .stages import Recipe

# Faster rates and more epochs gained no more, in English, French or Spanish.
_POLISHING: dict[str, float] = {
    "training.dropout": 0.15,
    "training.optimizer.learn_rate.initial_rate": 0.0008,
    "training.optimizer.weight_decay": 0.05,
}


def plan_for(project: Project, recipe: Recipe | None = None) -> Plan:
    if not project.has_treebank:
        return TeacherAlonePlan(project, recipe)
    return (StudentPlan if project.is_student else Plan)(project, recipe)


class StudentPlan(Plan):
    """Learning from a treebank and from model-labelled text."""

    def teacher(self) -> Teacher:
        """One that is a config is trained first."""
        project, name = self.project, self.project.teacher
        if project.teacher_algorithm and (folder := project.teacher_folder):
            output, algorithm = project.trained("stacked_teacher"), project.teacher_algorithm
            self.recipe.add(StackTeacher(output=output, pipeline=folder, algorithm=algorithm))
            return Teacher(str(output.resolve()), output)
        if file := project.shared_teacher:
            if not (start := project.start_folder):
                raise ValueError(f"The teacher {file} needs a `start`, or a round before its own.")
            shared = plan_shared_teacher(file, project.folder, project.locate, self.recipe)
            output, treebank = project.trained("joined_teacher"), project.treebank
            self.recipe.add(
                JoinTeacher(output=output, shared=shared, treebank=treebank, student=start)
            )
            return Teacher(str(output.resolve()), output)
        if not project.teacher_is_config:
            return Teacher(portable_name(name), project.teacher_folder)
        if split_algorithm(name)[0] == split_algorithm(project.algorithm)[0]:
            raise ValueError(
                f"'{name}' cannot be its own teacher here; name a copy of its pipeline."
            )
        # It should cut the text into sentences as the chooser did.
        own = replace(project, teacher="", labelled=(), start=project.chooser or project.start)
        folder = Plan(own, self.recipe).parser(name)
        return Teacher(str(folder.resolve()), folder)

    def labelled(self) -> Labelled:
        project, parts = self.project, None
        if project.teacher:
            parts = self.recipe.add(
                LabelText(
                    output=project.corpus_folder("labelled_text"),
                    teacher=self._labeller(),
                    texts=self._chosen_text(),
                    scheduler=project.scheduler,
                )
            )
        return Labelled(parts, project.labelled, project.encoding, project.skip_invalid)

    def _labeller(self) -> Teacher:
        """The teacher at its fastest. A cluster's workers may know it only by its name."""
        project, teacher = self.project, self.teacher()
        if project.scheduler or not (teacher.files and has_transformer(teacher.files)):
            return teacher
        output = project.trained("quantized_teacher")
        self.recipe.add(QuantizeTeacher(output=output, teacher=teacher, texts=self._chosen_text()))
        return Teacher(str(output.resolve()), output)

    def _chosen_text(self) -> Path:
        return self.recipe.add(self._text_choice("chosen_text"))

    def _text_choice(self, name: str) -> ChooseText:
        chooser, shares = self.project.chooser_folder, self.project.text_shares
        return replace(super()._text_choice(name), chooser=chooser, shares=shares)

    def shards(self) -> Path:
        return self.recipe.add(self._shards_stage(self.labelled()))

    def _shards_stage(self, labelled: Labelled) -> WriteShards:
        project, shared = self.project, self.project.shared_teacher
        entities = [(files["train"], scheme) for files, scheme in project.entity_corpora]
        return WriteShards(
            output=project.corpus_folder("labelled"),
            labelled=labelled,
            train=self.train,
            teacher=project.teacher,
            conforms=bool(shared or project.grammar),
            grammar=Path(project.grammar) if project.grammar else None,
            lexicon=self._lexicon(),
            entities=entities,
            tokenizer=self.tokenizer() if entities else None,
            earlier=project.earlier_shards,
            careless_percent=project.careless_percent,
            variations=Path(project.variations) if project.variations else None,
            seed=project.seed,
        )

    def front(self, with_tags: bool) -> Path:
        plain = super().front(with_tags)
        if not with_tags:
            return plain
        stage = self._tagger_training(
            "tagger_distilled",
            shards={"train": self.shards()},
            frozen={"senter": plain},
            start=self.project.start_folder,
        )
        return self.recipe.add(stage)

    @property
    def jackknifed_shards(self) -> Path:
        return self.project.corpus_folder("labelled_jackknifed")

    def jackknifed(self) -> Path:
        stage = JackknifeShards(
            output=self.project.corpus("jackknifed_distilled"),
            shards_output=self.jackknifed_shards,
            train=self.train,
            shards=self.shards(),
            config=self.project.config("tagger"),
        )
        return self.recipe.add(stage)

    def _parser_training(self, name: str) -> TrainConfig:
        project, stage = self.project, super()._parser_training(name)
        folders = {"train": self.jackknifed_shards, "gold": self.shards()}
        return replace(
            stage,
            shards={key: folder for key, folder in folders.items() if key in stage.paths},
            word_vectors=self._word_vectors()
            if project.teacher not in ("", project.start) and "gold" in stage.paths
            else None,
            distilling=project.distilling or {},
            start=project.start_folder,
            encoder=project.encoder_folder,
        )

    def _word_vectors(self) -> Path:
        output, raw = self.project.corpus("word_vectors").with_suffix(".tables"), self.project.raw
        assert raw is not None
        return self.recipe.add(WriteWordVectors(output=output, teacher=self.teacher(), raw=raw))

    def _add_parser(self, stage: TrainConfig) -> Path:
        """A network's finishing epochs come when its rate is nearly zero, and teach it little. So
        it may be polished on the treebank afterwards."""
        if not ("gold" in stage.paths and self.project.polishing_epochs):
            return self._averaged(stage)
        name, epochs = stage.config.stem, self.project.polishing_epochs
        rough = self.recipe.add(replace(stage, output=self.project.pipeline(f"{name}_rough")))
        batch = load_config(stage.config)["training"]["batcher"]["size"]
        polishing = self._training(
            name,
            paths={"gold": self.train, "dev": self.dev, "tagger": rough},
            tokenizer=rough,
            lemmatizer=self.lemmatizer(),
            start=rough,
            overrides=_POLISHING | {"training.max_steps": epochs * USUAL_WORDS // batch},
        )
        return self._averaged(polishing)

    def _averaged(self, stage: TrainConfig) -> Path:
        project, start = self.project, self.project.start_folder
        if not (start and project.start_share):
            return super()._add_parser(stage)
        output = project.pipeline(f"{stage.config.stem}_unaveraged")
        averaging = AverageNetworks(
            output=stage.output,
            trained=self.recipe.add(replace(stage, output=output)),
            start=start,
            share=project.start_share,
            treebank=self.train,
            dev=self.dev,
        )
        return self.recipe.add(averaging)

    def _counts_for_stacking(self, pipeline: Path) -> Path:
        return self._count_trees(self.shards())


class TeacherAlonePlan(StudentPlan):
    """The first of the labelled text stands in for a treebank, and the rest makes the shards."""

    def _text_choice(self, name: str) -> ChooseText:
        held_out = self.project.held_out_text
        return replace(super()._text_choice(name), treebank=None, held_out=held_out)

    def corpora(self) -> Path:
        shards, labelled = self.project.corpus_folder("labelled"), self.labelled()
        stage = SplitLabelled(output=self.train, dev=self.dev, shards=shards, labelled=labelled)
        return self.recipe.add(stage)

    def shards(self) -> Path:
        self.corpora()
        return self.project.corpus_folder("labelled")

    def tokenizer(self) -> Path:
        if not self.project.teacher:
            return super().tokenizer()
        output = self.project.trained("tokenizer")
        return self.recipe.add(CopyTokenizer(output=output, teacher=self.teacher()))

    def _shards_for_lemmas(self) -> dict[str, Path]:
        return {"train": self.shards()}

    def _counts_for_stacking(self, pipeline: Path) -> Path:
        return self._count_trees(self.train, self.shards())
