"""Trains a ready pipeline as its manifest says, and puts it in the library or in a package."""

import filecmp
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

import spacy
from spacy.language import Language

from .._catalog.installing import PACKAGES
from .._catalog.ready import INDEX
from .._core import storage
from .._io import links
from .._io.outputs import atomic_folder
from .._parsers.neural.parser import ADDED_FILE
from .._training.recipe.check import check
from .._training.recipe.plans import Plan
from .._training.recipe.project import Project
from .._training.recipe.stages import Recipe
from .._training.recipe.student_plans import plan_for
from .copying import clean_copy
from .manifest import Manifest, Member, read_manifest
from .package_files import index_entry, package_files
from .packaging import describe, licence_text, require_test_set, write_texts
from .pins import compare_inputs
from .rounds import plan_rounds
from .shrinking import shrink_parser

TARGET = Path("spacy_depalgos/bundled")
# For the scores and credits in meta.json, and a package's few lines of code.
_DESCRIPTION_BYTES = 10_000


def bundle(project: Project, name: str = "en") -> None:
    """Without raw text there is no teacher, and the pipeline learns from the treebank alone."""
    manifest = read_manifest(name)
    rounds = plan_rounds(manifest, project)
    require_test_set(rounds[-1])
    try:
        plan = resolve_name(manifest.recipe)
    except (ImportError, AttributeError) as error:
        raise ValueError(f"Cannot find the `recipe` of the manifest '{name}': {error}") from None
    compare_inputs(manifest, rounds)
    check(rounds[0], one_scheme=not manifest.metrics)
    for later in rounds[1:]:  # What they start from is not there yet.
        chooser, teacher = ("" if n == later.start else n for n in (later.chooser, later.teacher))
        check(replace(later, start="", chooser=chooser, teacher=teacher))
    recipe = Recipe()
    pipelines = [plan(each, recipe, **manifest.settings) for each in rounds]
    recipe.run()
    write_bundle(pipelines[-1], name, rounds[-1])


def plan_workflow(project: Project, recipe: Recipe) -> Path:
    plan = plan_for(project, recipe)
    plan.corpora()
    return plan.pipeline()


def stack(project: Project, name: str = "en_neural") -> None:
    """Give a ready pipeline's network new weights for the algorithms, and leave the rest."""
    manifest = read_manifest(name)
    project = replace(project, **manifest.variables)
    if not project.trains_own_network:
        raise ValueError(f"The manifest '{name}' is not of a network that learns from a treebank.")
    plan, folder = Plan(project), pipeline_folders(_target(manifest, name), manifest, name)[name]
    plan.corpora()
    plan.stack_algorithms(folder, plan.train, plan.dev)
    plan.recipe.run()
    rescore(project, name)


def rescore(project: Project, name: str = "en") -> None:
    """For a ready pipeline of which some part has changed."""
    manifest = read_manifest(name)
    root = _target(manifest, name)
    if not root.is_dir():
        raise ValueError(f"There is no {root} to score. The command `bundle` makes it.")
    metas = _describe_all(root, manifest, name, replace(project, **manifest.variables))
    _check_size(root, manifest)
    _announce(manifest, name, metas)


def write_bundle(model: Path, name: str, project: Project) -> None:
    """`model` is a trained pipeline, or has one for each of the manifest's members."""
    manifest = read_manifest(name)
    if not project.raw_dir:
        manifest = replace(manifest, sources=[u for u in manifest.sources if not u.needs_text])
    project, target = replace(project, **manifest.variables), _target(manifest, name)
    require_test_set(project)
    with atomic_folder(target) as root:
        folders = pipeline_folders(root, manifest, name)
        for key, member in manifest.pipelines(name).items():
            nlp = clean_copy(spacy.load(model / key if manifest.members else model), manifest)
            _save_within_limit(nlp, folders[key], manifest, member, project)
        _share_files(list(folders.values()))
        metas = _describe_all(root, manifest, name, project)
        _inflate(root, manifest.max_bytes)
        _check_size(root, manifest)
    _announce(manifest, name, metas)
    print(f"Wrote {target}: {folder_bytes(target) / 1e6:.1f} MB.")


def pipeline_folders(root: Path, manifest: Manifest, name: str) -> dict[str, Path]:
    """`root` is the bundled pipeline's folder, or the package's."""
    if not manifest.package:
        return {name: root}
    return {key: root / manifest.package / key for key in manifest.pipelines(name)}


def folder_bytes(folder: Path) -> int:
    """Without what pip and Python leave in a package that they have read, and without the
    algorithms' weights, which have a limit of their own."""
    files = (
        f for f in folder.rglob("*") if f.is_file() and f.suffix != ".pyc" and f.name != ADDED_FILE
    )
    tops = ((file, file.relative_to(folder).parts[0]) for file in files)
    return sum(f.lstat().st_size for f, top in tops if top != "build" and ".egg-info" not in top)


def _target(manifest: Manifest, name: str) -> Path:
    return Path(PACKAGES, manifest.package) if manifest.package else TARGET / name


def _save_within_limit(
    nlp: Language, folder: Path, manifest: Manifest, member: Member, project: Project
) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(folder)
    parsers = [name for name in nlp.pipe_names if "token.head" in nlp.get_pipe_meta(name).assigns]
    for parser in parsers[-1:]:
        others = folder_bytes(folder) - folder_bytes(folder / parser)
        # A package has its licence and meta.json twice.
        texts = len(licence_text(manifest).encode()) + (folder / "meta.json").stat().st_size
        room = manifest.max_bytes - others - 2 * texts - _DESCRIPTION_BYTES
        shrink_parser(nlp, parser, member.parser_bytes or room, project)
        nlp.to_disk(folder)
        if member.parser_bytes and (size := folder_bytes(folder / parser)) > member.parser_bytes:
            raise ValueError(
                f"The parser of {folder.name} cannot be made smaller than {size:,} bytes, and its "
                f"manifest's `parser_bytes` is {member.parser_bytes:,}."
            )


def _share_files(folders: list[Path]) -> None:
    """Only our own components follow links."""
    first, *others = folders
    for original in _models(first):
        for twin in (folder / original.relative_to(first) for folder in others):
            if twin.is_file() and filecmp.cmp(original, twin, shallow=False):
                links.replace_with_link(twin, original)


def _describe_all(root: Path, manifest: Manifest, name: str, project: Project) -> dict[str, dict]:
    """Write all that is not a pipeline's config or weights, and return each one's meta.json."""
    folders = pipeline_folders(root, manifest, name)
    metas = {
        key: describe(folders[key], key, member, manifest, project)
        for key, member in manifest.pipelines(name).items()
    }
    if manifest.package:
        write_texts(
            root, {**package_files(manifest, name, metas), "LICENSE": licence_text(manifest)}
        )
    return metas


def _announce(manifest: Manifest, name: str, metas: dict[str, dict]) -> None:
    """Write the alias, or the entry in the index. Outside a checkout there is no index, and a
    package is known once it is installed."""
    if manifest.alias:
        write_texts(Path(PACKAGES, manifest.alias), package_files(manifest, name, metas))
    if manifest.package and TARGET.is_dir():
        write_texts(TARGET / INDEX, {f"{manifest.package}.json": index_entry(metas)})


def _models(folder: Path) -> list[Path]:
    def is_ours(file: Path) -> bool:
        with file.open("rb") as stream:
            return stream.read(len(storage.MAGIC)) == storage.MAGIC

    files = (file for file in sorted(folder.rglob("*")) if file.is_file() and not file.is_symlink())
    return list(filter(is_ours, files))


def _check_size(root: Path, manifest: Manifest) -> None:
    if (size := folder_bytes(root)) > manifest.max_bytes:
        parts = (f"{f.relative_to(root).as_posix()} {f.stat().st_size:,}" for f in _models(root))
        raise ValueError(
            f"The pipeline has {size:,} bytes, and its manifest's `max_bytes` is "
            f"{manifest.max_bytes:,}. Its models have: {'; '.join(parts)}."
        )


def _inflate(root: Path, max_bytes: int) -> None:
    """Store as many models uncompressed as fit: they load sooner, and wheels compress anyway."""
    for file in _models(root):
        packed = file.read_bytes()
        plain = storage.pack(storage.unpack(packed), compress=False)
        if folder_bytes(root) + len(plain) - len(packed) + _DESCRIPTION_BYTES <= max_bytes:
            file.write_bytes(plain)
