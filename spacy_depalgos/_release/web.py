"""The recipe of en_web: a student of spaCy's English pipeline, with its tokens and components.

The treebank's own trees follow another scheme. The teacher's analysis of its text stands in for it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from spacy.vocab import Vocab

from .._io.outputs import atomic_folder
from .._training.data.annotated import Annotated, as_docs, read_file
from .._training.distilling.labelling import Labelled, LabelText
from .._training.loop.config_training import TrainConfig
from .._training.recipe.project import Project
from .._training.recipe.stages import Recipe, Stage
from .._training.recipe.student_plans import StudentPlan
from ..treebank.docs import write_docs
from .web_assembly import Assemble, StockTokenizer
from .web_brackets import ParseWithBrackets
from .web_vectors import WriteWebVectors

_HELD_OUT_SENTENCES = 1500
_OPENING_CHARACTERS = 30  # by which a paragraph of the treebank is known
_CORRECTING = {
    "passes": 1,
    "treebank_share": 0.22,
    "overrides": {
        "training.dropout": 0.07,
        "training.batcher.size": 3000,
        "training.optimizer.weight_decay": 0.03,
        "training.optimizer.learn_rate.initial_rate": 0.0015,
    },
}


def plan(project: Project, recipe: Recipe) -> Path:
    """A later round reads the first one's labelled text as well as its own."""
    if not (project.raw and project.is_student):
        raise ValueError("en_web learns from a teacher alone, so it needs --vars.raw_dir.")
    return _WebPlan(project, recipe).pipeline()


class _WebPlan(StudentPlan):
    def pipeline(self) -> Path:
        project, raw = self.project, self.project.raw
        assert raw is not None
        self.corpora()
        first = self._first_round()
        train, dev = first.output, first.dev
        vectors = replace(project, earlier_round=0).corpus("web_vectors").with_suffix(".tables")
        network = self._training(
            "web",
            "web_network",
            paths={"gold": train, "dev": dev},
            shards={"gold": self.shards()},
            word_vectors=self.recipe.add(WriteWebVectors(output=vectors, raw=raw)),
            distilling=project.distilling or {},
            start=project.start_folder,
            encoder=project.encoder_folder,
        )
        network = replace(network, treebank=train)
        if not project.earlier_round:
            network = self._corrected(network)
        splitter = self._training("tagger", "senter", paths=self._text_paths, left_out=("tagger",))
        assembly = Assemble(
            output=project.pipeline(project.algorithm),
            tokenizer=self.tokenizer(),
            splitter=self.recipe.add(splitter),
            network=self.recipe.add(network),
            treebank=self.train,
            labelled=[train, first.rest],
            dev=dev,
            raw=raw,
            lexicon=project.lexicon,
            variations=Path(project.variations) if project.variations else None,
        )
        self.recipe.add(assembly)
        if project.algorithm_bytes:
            self.stack_algorithms(assembly.output, train, dev)
        return assembly.output

    def _corrected(self, network: TrainConfig) -> TrainConfig:
        """One more pass, in which the treebank's text has the trees that its brackets favour."""
        project, start = self.project, self.recipe.add(network)
        output = project.corpus("corrected_text")
        self.recipe.add(ParseWithBrackets(output=output, network=start, treebank=self.train))
        return replace(
            network,
            output=project.pipeline("web_corrected"),
            treebank=output,
            paths={**network.paths, "gold": output},
            distilling=_CORRECTING,
            start=start,
            word_vectors=None,
            encoder=None,
        )

    def tokenizer(self) -> Path:
        return self.recipe.add(StockTokenizer(output=self.project.trained("tokenizer")))

    def _first_round(self) -> "_DivideText":
        """Later rounds read the same files."""
        project = self.project
        first = replace(project, earlier_round=1) if project.start else project
        stage = _DivideText(
            output=first.corpus("treebank_text"),
            dev=first.corpus("held_out"),
            rest=first.corpus("other_text"),
            labelled=Labelled(None) if project.start else self._with_treebank_text(),
            treebank=self.train,
        )
        if not project.start:
            self.recipe.add(stage)
        return stage

    def _with_treebank_text(self) -> Labelled:
        """Text that was labelled beforehand should have the treebank's in it."""
        labelled, project = self.labelled(), self.project
        if not project.teacher:
            return labelled
        texts = _WriteText(output=project.corpus_folder("treebank_paragraphs"), treebank=self.train)
        output, teacher = project.corpus_folder("labelled_treebank"), self._labeller()
        parts = LabelText(output=output, texts=self.recipe.add(texts), teacher=teacher)
        return labelled._replace(files=[*labelled.files, self.recipe.add(parts) / "000.spacy"])

    def shards(self) -> Path:
        project, first = self.project, self._first_round()
        labelled = self.labelled() if project.start else Labelled(None)
        stage = self._shards_stage(labelled._replace(files=[first.rest]))
        return self.recipe.add(replace(stage, train=first.output))


@dataclass(frozen=True, kw_only=True)
class _WriteText(Stage):
    treebank: Path

    def run(self) -> None:
        sentences = (item.sentence for item in read_file(self.treebank, None, False))
        text = "".join((" ", "\n")[s.opens_paragraph] + s.text for s in sentences)
        with atomic_folder(self.output) as folder:
            (folder / "000.txt").write_text(text.strip() + "\n", "utf-8")


@dataclass(frozen=True, kw_only=True)
class _DivideText(Stage):
    """`output` gets the paragraphs that are the treebank's, and `dev` and `rest` the others."""

    dev: Path
    rest: Path
    labelled: Labelled
    treebank: Path

    @property
    def outputs(self) -> list[Path]:
        return [self.output, self.dev, self.rest]

    def run(self) -> None:
        openings = set(map(_opening, read_file(self.treebank, None, False)))
        own: list[Annotated] = []

        def others() -> Iterator[Annotated]:
            is_own = False
            for item in self.labelled.sentences():
                is_own = _opening(item) in openings if item.sentence.opens_paragraph else is_own
                if is_own:
                    own.append(item)
                else:
                    yield item

        rest = others()
        held_out = islice(rest, min(_HELD_OUT_SENTENCES, len(openings) // 8 + 1))
        for items, path in ((held_out, self.dev), (rest, self.rest), (own, self.output)):
            write_docs(as_docs(items, Vocab(), morphology=True), path)
        if not own:
            raise ValueError("The labelled text of en_web must have the treebank's text in it.")


def _opening(item: Annotated) -> str:
    return "".join(item.sentence.text.split())[:_OPENING_CHARACTERS]
