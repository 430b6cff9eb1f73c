"""A project's variables, and where each of its files lies."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Project:
    """The variables of project.yml. Every path that the workflow writes is under `folder`."""

    algorithm: str = "swap"
    treebank: str = "en_ewt"
    lang: str = "en"
    data_dir: str = "assets"
    raw_dir: str = ""
    seed: int = 0
    package_version: str = "0.1.0"
    folder: Path = Path()

    def source(self, part: str) -> Path:
        """The treebank's "train", "dev" or "test" file."""
        return Path(self.data_dir, f"{self.treebank}-ud-{part}.conllu")

    def config(self, name: str) -> Path:
        return self.folder / "configs" / f"{name}.cfg"

    def corpus(self, name: str) -> Path:
        return self.folder / "corpus" / self.treebank / f"{name}.spacy"

    def trained(self, name: str) -> Path:
        return self.folder / "training" / self.treebank / name

    def pipeline(self, name: str) -> Path:
        return self.trained(name) / "model-best"

    def metrics(self, name: str) -> Path:
        return self.folder / "metrics" / self.treebank / name
