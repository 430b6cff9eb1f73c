"""Where training gets its annotated Docs: from a treebank, or from a teacher alone."""

from pathlib import Path
from typing import Protocol

from .project import Project
from .teacher_source import TeacherSource
from .treebank_source import TreebankSource


class Source(Protocol):
    """Each method redoes only what is out of date."""

    def corpora(self) -> Path:
        """Write the project's "train" and "dev" corpora, and return the first."""

    def tokenizer(self) -> Path:
        """A pipeline without components, of the language and with the tokenizer to use."""

    def shards(self, teacher: str) -> Path | None:
        """A folder of further Docs that this pipeline has labelled, if there are any."""

    def evaluate(self, model: Path) -> dict[str, float | None] | None:
        """Print a pipeline's scores, and return them if they are from unseen data."""


def source_of(project: Project) -> Source:
    return TreebankSource(project) if project.has_treebank else TeacherSource(project)
