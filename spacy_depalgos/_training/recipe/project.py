"""A project's variables, and where each of its files lies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os.path import abspath
from pathlib import Path
from typing import Any, ClassVar

from spacy.util import load_config
from thinc.api import Config

from ..._catalog.ready import find_folder
from ..data.data_files import Files, find_files, volumes_of
from ..data.entity_corpora import EntityScheme
from ..data.treebank import Treebank
from ..loop.neural_scores import split_algorithm
from ..multilingual.corpora import SharedTeacher

_NO_TREEBANK = ("none", "")


@dataclass(frozen=True, kw_only=True)
class Project:
    """The variables of project.yml. Every path that the workflow writes is under `folder`."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}  # for a manifest's variables

    algorithm: str = "swap"
    treebank: str = "en_ewt"
    lang: str = "en"
    data_dir: str = "assets"
    raw_dir: str = ""
    seed: int = 0
    package_version: str = "0.1.0"
    tokenizer: str = "auto"
    teacher: str = ""
    raw_words: int = 2_000_000
    encoder: str = ""
    scheduler: str = ""
    lexicon: str = ""
    word_list: str = ""
    # The `train` command or a manifest sets these; project.yml has no variables for them.
    folder: Path = Path()
    earlier_round: int = 0  # from 1, for a round that another follows; its files are kept apart
    related: Sequence[str] = ()  # treebanks of other languages, for a teacher that is a config
    joined: Sequence[str] = ()  # further treebanks with the conventions of the project's own
    grammar: str = ""  # a file of the language's conjugations, clitics and the like
    letters: str = ""  # a file of those that are read as others, or "opencc:t2s"
    text_shares: Mapping[str, float] | None = None  # of `raw_words`, by the names of the raw files
    earlier_shards: Path | None = None  # those of the round before, which are read again
    keeps_shards: bool = False  # whether a round has those
    encoder_depth: int = 0  # of a teacher that is a config; 0 for the config's own
    encoder_frozen_depth: int = 0  # likewise, for a teacher that fine-tunes its encoder
    distilling: Mapping[str, Any] | None = None  # changes to that section of a student's config
    polishing_epochs: int = 0  # on the treebank, for a network that has learned from a teacher
    start: str = ""  # a trained pipeline, from which a teacher's student goes on
    start_share: float = 0.0  # of that pipeline's weights, which the student is averaged with
    chooser: str = ""  # a trained pipeline; the teacher labels the text that it is unsure of
    teacher_algorithm: str = ""  # for a teacher that is one of our networks
    encoder_from: str = ""  # a trained pipeline, whose encoder the student's network starts with
    careless_percent: int = 0  # of a teacher's short sentences, copied without capitals and marks
    variations: str = ""  # a file of the language's conventions, for further copies
    labelled: Sequence[Path] = ()  # text that some teacher has labelled already
    algorithm_bytes: int = 1_500_000  # for the weights that the algorithms add to a network
    base: str = ""  # a trained pipeline to adapt
    files: Mapping[str, Sequence[Path]] | None = None
    encoding: str | None = None
    skip_invalid: bool = False

    @property
    def has_treebank(self) -> bool:
        """Without one, model-labelled text is all that there is to learn from."""
        if self.files is None and self.treebank not in _NO_TREEBANK:
            return True
        return bool(self.sources("train"))

    @property
    def is_student(self) -> bool:
        return bool(self.teacher or self.labelled)

    @property
    def teacher_is_config(self) -> bool:
        is_pipeline = Path(self.teacher, "config.cfg").exists()
        return self.config(split_algorithm(self.teacher)[0]).exists() and not is_pipeline

    @property
    def shared_teacher(self) -> Path | None:
        """The file that describes it."""
        return Path(self.teacher) if self.teacher.endswith(".yml") else None

    @property
    def needs_tags(self) -> bool:
        """Whether the algorithm's pipeline has the linear tagger in it."""
        return "tagger" in self._own_config["nlp"]["pipeline"]

    @property
    def trains_own_network(self) -> bool:
        """Whether its parser is a depalgos_neural without a pretrained encoder."""
        config = self._own_config
        factory = config["components"].get("parser", {}).get("factory")
        return factory == "depalgos_neural" and "encoder" not in config["paths"]

    @property
    def _own_config(self) -> Config:
        return load_config(self.config(split_algorithm(self.algorithm)[0]))

    @property
    def data(self) -> Treebank:
        files = {part: self.sources(part) for part in ("train", "dev", "test")}
        files["train"] = [*files["train"], *self.training_files(self.joined)]
        return Treebank(files, self.lang, self.encoding, self.skip_invalid, self.base)

    @property
    def raw(self) -> Path | None:
        return Path(self.raw_dir) if self.raw_dir else None

    @property
    def start_folder(self) -> Path | None:
        return _pipeline_folder(self.start)

    @property
    def encoder_folder(self) -> Path | None:
        return _pipeline_folder(self.encoder_from)

    @property
    def teacher_folder(self) -> Path | None:
        return self.start_folder if self.teacher == self.start else find_folder(self.teacher)

    @property
    def chooser_folder(self) -> Path | None:
        return _pipeline_folder(self.chooser)

    @property
    def related_files(self) -> list[Path]:
        return self.training_files(self.related)

    def training_files(self, names: Sequence[str]) -> list[Path]:
        return [file for name in names for file in find_files([self.locate(name)])["train"]]

    def dictionary(self, name: str) -> Path | str:
        """That which a grammar names."""
        return name if name.startswith("simplemma:") else self.locate(name)

    @property
    def entity_corpora(self) -> list[tuple[Files, EntityScheme]]:
        """Those of a shared teacher's that are in the project's language."""
        corpora = SharedTeacher.read(self.shared_teacher).corpora if self.shared_teacher else ()
        own = (corpus for corpus in corpora if corpus.treebank == self.treebank)
        return [(find_files([self.locate(c.name)]), c.scheme) for c in own if c.scheme]

    def locate(self, name: str) -> Path:
        """`name` is a path, or a folder or file beside that of the project's treebank."""
        path = Path(name) if Path(name).exists() else Path(abspath(self.data_dir)).parent / name
        if not path.exists():
            raise ValueError(f"The data '{name}' is neither a path nor at {path}.")
        return path

    @property
    def held_out_text(self) -> Path:
        """Without a treebank: paragraphs that the student does not learn from."""
        return self.corpus("held_out").with_suffix(".txt")

    def require_training_file(self) -> None:
        if not self.sources("train"):
            alone = " To learn from the teacher alone, set --vars.treebank none."
            raise ValueError(
                f"{self.source('train')} is missing. Point --vars.data_dir and --vars.treebank at "
                "your files, or fetch English EWT with `spacy project assets`."
                + (alone if self.teacher else "")
            )

    def source(self, part: str) -> Path:
        """Where the variables put the treebank's "train", "dev" or "test" file."""
        return Path(self.data_dir, f"{self.treebank}-ud-{part}.conllu")

    def sources(self, part: str) -> Sequence[Path]:
        """The files that there are for this part."""
        return volumes_of(self.source(part)) if self.files is None else self.files.get(part, ())

    def corpus_folder(self, name: str) -> Path:
        return self.corpus(name).with_suffix("")

    def config(self, name: str) -> Path:
        return self.folder / "configs" / f"{name}.cfg"

    def corpus(self, name: str) -> Path:
        return self._own("corpus") / f"{name}.spacy"

    def trained(self, name: str) -> Path:
        return self._own("training") / name

    def pipeline(self, name: str) -> Path:
        return self.trained(name) / "model-best"

    def metrics(self, name: str) -> Path:
        return self._own("metrics") / name

    def _own(self, kind: str) -> Path:
        folder = self.folder / kind / self.treebank
        return folder / f"round-{self.earlier_round}" if self.earlier_round else folder


def _pipeline_folder(name: str) -> Path | None:
    """One that an earlier round is to make is not there yet."""
    return find_folder(name) or Path(name) if name else None
