"""A ready pipeline's manifest: its data, teacher, settings, credits and licence."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from .._evaluation.metric_names import METRIC_NAMES
from .._io.yaml_files import read_mapping, validated
from .._training.multilingual.corpora import SharedTeacher
from .._training.recipe.project import Project

FOLDER = Path("manifests")
_CREDITS = "credits"
_IDENTIFIER = re.compile(r"[a-z][a-z0-9_]*")


@dataclass(frozen=True)
class Credit:
    __pydantic_config__: ClassVar = {"extra": "forbid"}

    name: str
    author: str
    url: str
    license: str
    notice: str = ""


class Input(NamedTuple):
    """A file that the pipeline learned from, or was scored on."""

    source: list[Credit]
    sha256: str  # of its text, uncompressed
    cut: str = ""  # how it was made, if it is no file of its source


class Use(NamedTuple):
    """What was done with some data or models, as the start of a sentence, and their credits."""

    use: str
    credits: list[Credit]
    needs_text: bool = False  # whether it is untrue of a pipeline that had no raw text


class Member(NamedTuple):
    """One of the pipelines that a manifest makes."""

    description: str
    floors: dict[str, float]
    parser_bytes: int | None = None  # its parser's share of `max_bytes`


@dataclass(frozen=True, kw_only=True)
class Manifest:
    """
    package:   its folder in pipelines/, and its name for pip and spacy.load; without one, the
               pipeline is bundled
    alias:     for a bundled pipeline, a package without weights by which spacy.load finds it
    variables: those of project.yml that make this pipeline
    rounds:    for each round of learning from a teacher, the variables that it adds
    inputs:    the files of the treebanks and of the raw text, by their names
    recipe:    "module:function", which is given a round's Project, the Recipe and the `settings`.
               It adds its stages, and returns their pipeline, or with `members` a folder of them
    members:   for a package of several pipelines, which store equal models only once
    floors:    scores from the raw text of the dev set, below which the tests fail
    tokenizer: a registered tokenizer to take the place of the trained pipeline's
    lookups:   tables of spacy-lookups-data to put in its vocabulary
    metrics:   the scores to record, if the treebank's labels do not suit them all
    """

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    name: str
    version: str
    description: str
    license: str
    license_url: str
    license_note: str = ""
    max_bytes: int
    variables: dict[str, Any]
    sources: list[Use]
    package: str = ""
    alias: str = ""
    rounds: list[dict[str, Any]] = field(default_factory=list)
    inputs: dict[str, Input] = field(default_factory=dict)
    recipe: str = f"{__package__}.bundle:plan_workflow"
    settings: dict[str, Any] = field(default_factory=dict)
    members: dict[str, Member] = field(default_factory=dict)
    floors: dict[str, float] = field(default_factory=dict)
    tokenizer: str = ""
    batch_size: int = 64
    lookups: list[str] = field(default_factory=list)
    metrics: list[str] = field(default_factory=list)

    @property
    def credits(self) -> list[Credit]:
        return list(dict.fromkeys(credit for use in self.sources for credit in use.credits))

    def pipelines(self, name: str) -> dict[str, Member]:
        """By the names that users open them by. `name` is the manifest's file's."""
        return self.members or {name: Member(self.description, self.floors)}


def manifest_names(folder: Path = FOLDER) -> list[str]:
    return sorted(file.stem for file in folder.glob("*.yml") if file.stem != _CREDITS)


def read_manifest(name: str, folder: Path = FOLDER) -> Manifest:
    if not (names := manifest_names(folder)):
        raise ValueError(
            f"There is no {folder}/{name}.yml. Those of the ready pipelines are in a checkout of "
            "spacy-depalgos."
        )
    if name not in names:
        raise ValueError(f"--vars.bundled must be one of {names}, not '{name}'.")
    file, shared = folder / f"{name}.yml", folder / f"{_CREDITS}.yml"
    data, known = read_mapping(file), read_mapping(shared) if shared.exists() else {}

    def credit(entry: str | dict[str, str]) -> dict[str, str]:
        if isinstance(entry, dict):
            return entry
        _require_among([entry], known, f"`credits`, by {shared},")
        notice = folder / "notices" / f"{entry}.txt"
        return {**known[entry], "notice": notice.read_text("utf-8") if notice.exists() else ""}

    try:
        for teacher in _shared_teachers(data, folder):
            data["sources"] += teacher.sources
            data["inputs"] = {**teacher.inputs, **data.get("inputs", {})}
        for use in data["sources"]:
            use["credits"] = [*map(credit, use["credits"])]
        for pinned in dict(data.get("inputs", {})).values():
            pinned["source"] = [*map(credit, pinned["source"])]
        manifest = validated(Manifest, data)
        _check(manifest, name)
    except (KeyError, TypeError) as error:
        raise ValueError(f"{file} lacks a key, or has one of the wrong kind: {error}") from None
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    return manifest


def _shared_teachers(data: dict[str, Any], folder: Path) -> list[SharedTeacher]:
    names = (dict(variables).get("teacher", "") for variables in data.get("rounds", ()))
    files = (Project(teacher=str(name)).shared_teacher for name in dict.fromkeys(names))
    return [SharedTeacher.read(folder.parent / file) for file in files if file]


def _check(manifest: Manifest, name: str) -> None:
    """Whatever would otherwise fail only after the training."""
    validated(Project, manifest.variables, "variables")
    for number, variables in enumerate(manifest.rounds):
        validated(Project, variables, "rounds", number)
    if manifest.package and not re.fullmatch(r"\d+(\.\d+)*", manifest.version):
        raise ValueError(f"`version` must be like 1.0.0, not {manifest.version!r}.")
    if manifest.members and not manifest.package:
        raise ValueError("`members` need a `package`.")
    for each_name in (manifest.package, *manifest.pipelines(name)) if manifest.package else ():
        if not _IDENTIFIER.fullmatch(each_name):
            raise ValueError(f"the name {each_name!r} must be of small letters, digits and _.")
    _require_among(manifest.metrics, METRIC_NAMES, "`metrics`")
    for member in manifest.pipelines(name).values():
        _require_among(member.floors, METRIC_NAMES, "`floors`")


def _require_among(names: Iterable[str], known: Iterable[str], what: str) -> None:
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"{what} may name {list(known)}, not {unknown[0]!r}.")
