"""The command that installs a package of pipelines/, from where this library itself came."""

import json
import os
import shlex
import subprocess
from importlib import metadata
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

PACKAGES = "pipelines"


def how_to_install(*packages: str) -> str:
    sources = [_source(package) for package in packages]
    if all(sources):
        join: Any = subprocess.list2cmdline if os.name == "nt" else shlex.join
        return f"Run: {join(['pip', 'install', *sources])}"
    folders = " ".join(f"./{PACKAGES}/{package}" for package in packages)
    return f"In a git checkout of spacy-depalgos, run: pip install {folders}"


def _source(package: str) -> str | None:
    """A folder if there is a checkout, and else the commit that pip installed the library from."""
    origin, inside = _origin(), f"{PACKAGES}/{package}"
    checkouts = [Path(__file__).parents[2]]
    if "vcs_info" not in origin and (url := urlsplit(origin.get("url", ""))).scheme == "file":
        from urllib.request import url2pathname  # which is slow to import

        # A wheel may lie in the checkout's dist/ or wheelhouse/.
        place = Path(url2pathname(url.path))
        checkouts += [place, place.parent.parent]
    for checkout in (*checkouts, Path.cwd()):
        if (checkout / inside / "pyproject.toml").is_file():
            return str(checkout / inside)
    if vcs := origin.get("vcs_info"):
        inside = "/".join(filter(None, (origin.get("subdirectory"), inside)))
        return f"{vcs['vcs']}+{origin['url']}@{vcs['commit_id']}#subdirectory={inside}"
    return None


def _origin() -> dict[str, Any]:
    """What pip recorded, as PEP 610 has it. It records nothing for a package from an index."""
    try:
        return json.loads(
            metadata.distribution("spacy-depalgos").read_text("direct_url.json") or "{}"
        )
    except (metadata.PackageNotFoundError, ValueError):
        return {}
