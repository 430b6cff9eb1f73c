"""Lets Python that is run in a checkout use the compiled modules of the installed package.

After `pip install .`, it finds the checkout's sources first, and they have none beside them.
"""

import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder

_PACKAGE = __name__.partition(".")[0]
_FOLDER = os.path.dirname(os.path.dirname(__file__))


class _InstalledModules:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, *parts = name.split(".")
        if package != _PACKAGE or not os.path.exists(os.path.join(_FOLDER, *parts) + ".pyx"):
            return None
        folders = [os.path.join(entry, package, *parts[:-1]) for entry in sys.path]
        if spec := PathFinder.find_spec(name, folders):
            return spec
        raise ImportError("spacy-depalgos has not been compiled. Run `pip install .` first.")


def install() -> None:
    arrays = os.path.join(_FOLDER, "_docs", "arrays")
    if not any(os.path.exists(arrays + suffix) for suffix in EXTENSION_SUFFIXES):
        sys.meta_path.append(_InstalledModules())
