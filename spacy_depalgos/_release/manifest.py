"""A ready pipeline's manifest: its data, teacher, settings, credits and licence."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple

import srsly

from .._evaluation.metric_names import METRIC_NAMES
from .._training.recipe.project import Project

FOLDER = Path("manifests")
_CREDITS = "credits"
_IDENTIFIER = re.compile(r"[a-z][a-z0-9_]*")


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
    variables: those of project.yml that make this pipeline
    recipe:    "module:function", which is given the Project and the `settings`, and returns a
               trained pipeline's folder, or with `members` a folder of them
    members:   for a package of several pipelines, which store equal models only once
    floors:    scores from the raw text of the dev set, below which the tests fail
    tokenizer: a registered tokenizer to take the place of the trained pipeline's
    lookups:   tables of spacy-lookups-data to put in its vocabulary
    metrics:   the scores to record, if the treebank's labels do not suit them all
    """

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
    recipe: str = f"{__package__}.bundle:run_workflow"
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
    data, known = _read_mapping(file), _read_mapping(shared) if shared.exists() else {}

    def credit(entry: str | dict[str, str]) -> Credit:
        if isinstance(entry, dict):
            return Credit(**entry)
        _require_among([entry], known, f"`credits`, by {shared},")
        notice = folder / "notices" / f"{entry}.txt"
        return Credit(**known[entry], notice=notice.read_text("utf-8") if notice.exists() else "")

    try:
        sources = [
            Use(**{**use, "credits": [*map(credit, use["credits"])]}) for use in data["sources"]
        ]
        members = {key: Member(**value) for key, value in dict(data.get("members", {})).items()}
        manifest = Manifest(**{**data, "sources": sources, "members": members})
        _check(manifest, name)
    except (KeyError, TypeError) as error:
        raise ValueError(f"{file} lacks a key or has an unknown one: {error}") from None
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None
    return manifest


def _read_mapping(file: Path) -> dict[str, Any]:
    try:
        data = srsly.read_yaml(file)
    except ValueError as error:
        raise ValueError(f"{file} is not YAML in UTF-8: {error}") from None
    if not isinstance(data, dict):
        raise ValueError(f"{file} must hold keys and their values.")
    return data


def _check(manifest: Manifest, name: str) -> None:
    """Whatever would otherwise fail only after the training."""
    defaults = Project()
    _require_among(manifest.variables, [each.name for each in fields(Project)], "`variables`")
    for key, value in manifest.variables.items():
        if isinstance(default := getattr(defaults, key), str | int):
            _require_type(value, type(default), key)
    for each in fields(manifest):
        if each.type in (str, int):
            _require_type(getattr(manifest, each.name), each.type, each.name)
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
        for floor in dict(member.floors).values():
            _require_type(floor, int | float, "floors")


def _require_among(names: Iterable[str], known: Iterable[str], what: str) -> None:
    if unknown := [name for name in names if name not in known]:
        raise ValueError(f"{what} may name {list(known)}, not {unknown[0]!r}.")


def _require_type(value: object, kind: Any, key: str) -> None:
    if not isinstance(value, kind):
        wanted = "text, in quotes if need be" if kind is str else "a number"
        raise ValueError(f"`{key}` must be {wanted}, not {value!r}.")
