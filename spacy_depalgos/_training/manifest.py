"""A ready pipeline's manifest: its data, teacher, settings, credits and licence."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import srsly

FOLDER = Path("manifests")
_CREDITS = "credits"


@dataclass(frozen=True)
class Credit:
    name: str
    author: str
    url: str
    license: str
    notice: str = ""


class Use(NamedTuple):
    """What was done with some data or models, as the start of a sentence, and their credits."""

    use: str
    credits: list[Credit]
    needs_text: bool = False  # whether it is untrue of a pipeline that had no raw text


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """
    variables: those of project.yml that make this pipeline
    recipe:    "module:function", which is given the Project and returns a trained pipeline's folder
    tokenizer: a registered tokenizer to take the place of the trained pipeline's
    lookups:   tables of spacy-lookups-data to put in its vocabulary
    metrics:   the scores to record, if the treebank's labels do not suit them all
    """

    name: str
    version: str
    description: str
    license: str
    license_url: str
    max_bytes: int
    variables: dict[str, Any]
    sources: list[Use]
    recipe: str = f"{__package__}.bundle:run_workflow"
    tokenizer: str = ""
    batch_size: int = 64
    lookups: list[str] = field(default_factory=list)
    metrics: list[str] = field(default_factory=list)

    @property
    def credits(self) -> list[Credit]:
        return list(dict.fromkeys(credit for use in self.sources for credit in use.credits))


def manifest_names(folder: Path = FOLDER) -> list[str]:
    return sorted(file.stem for file in folder.glob("*.yml") if file.stem != _CREDITS)


def read_manifest(name: str, folder: Path = FOLDER) -> Manifest:
    if not (names := manifest_names(folder)):
        raise ValueError("A bundled pipeline can only be rebuilt in a checkout of spacy-depalgos.")
    if name not in names:
        raise ValueError(f"--vars.bundled must be one of {names}, not '{name}'.")
    file = folder / f"{name}.yml"
    data: Any = srsly.read_yaml(file)
    known: Any = srsly.read_yaml(folder / f"{_CREDITS}.yml")

    def credit(key: str) -> Credit:
        notice = folder / "notices" / f"{key}.txt"
        return Credit(**known[key], notice=notice.read_text("utf-8") if notice.exists() else "")

    try:
        sources = [
            Use(**{**use, "credits": [*map(credit, use["credits"])]}) for use in data["sources"]
        ]
        return Manifest(**{**data, "sources": sources})
    except (KeyError, TypeError) as error:
        raise ValueError(f"{file} lacks a key or has an unknown one: {error}") from None
