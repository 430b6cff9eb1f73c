"""A project's variables, and where each of its files lies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from ..._catalog.ready import find_folder
from ..data.data_files import pieces_of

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
    encoder_depth: int = 0  # of a teacher that is a config; 0 for the config's own
    encoder_frozen_depth: int = 0  # likewise, for a teacher that fine-tunes its encoder
    distilling: Mapping[str, Any] | None = None  # changes to that section of a student's config
    polishing_epochs: int = 0  # on the treebank, for a network that has learned from a teacher
    start: str = ""  # a trained pipeline, from which a teacher's student goes on
    chooser: str = ""  # a trained pipeline; the teacher labels the text that it is unsure of
    careless_percent: int = 0  # of a teacher's short paragraphs, without capitals and marks
    labelled: Sequence[Path] = ()  # text that some teacher has labelled already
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
    def reading(self) -> tuple[str | None, bool]:
        """The encoding, and whether to skip invalid sentences."""
        return self.encoding, self.skip_invalid

    @property
    def start_folder(self) -> Path | None:
        return _pipeline_folder(self.start, "start") if self.start else None

    @property
    def chooser_folder(self) -> Path | None:
        return _pipeline_folder(self.chooser, "chooser") if self.chooser else None

    @property
    def teacher_folder(self) -> Path:
        return _pipeline_folder(self.teacher, "teacher")

    def source(self, part: str) -> Path:
        """Where the variables put the treebank's "train", "dev" or "test" file."""
        return Path(self.data_dir, f"{self.treebank}-ud-{part}.conllu")

    def sources(self, part: str) -> Sequence[Path]:
        """The files that there are for this part."""
        return pieces_of(self.source(part)) if self.files is None else self.files.get(part, ())

    def named(self, part: str) -> str:
        return " + ".join(map(str, self.sources(part)))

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


def _pipeline_folder(name: str, variable: str) -> Path:
    folder = find_folder(name)
    if folder is None or not (folder / "config.cfg").is_file():
        raise ValueError(
            f"`{variable}` must be a ready pipeline or a pipeline's folder, which {name} is not."
        )
    return folder
