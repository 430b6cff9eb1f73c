"""Builds the Cython modules and finds the entry points. The metadata is in setup.cfg."""

import os
import re
import runpy
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from Cython.Build import cythonize
from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

PACKAGE = Path("spacy_depalgos")
HEADERS = {header.name: header for header in PACKAGE.rglob("*.h")}
# No -march: wheels must run on any CPU, so vector code is picked at run time.
# Fused multiply-adds round differently, and a saved model must give the same trees on every CPU.
UNIX_FLAGS = ["-O3", "-g0", "-std=c++17", "-ffp-contract=off", "-fno-trapping-math"]
MICROSOFT_FLAGS = ["/O2", "/std:c++17", "/fp:precise", "/FIrounding.h"]
# GCC for Windows does not align the stack for the vectors that it keeps there.
MINGW_FLAGS = [*UNIX_FLAGS, "-Wa,-muse-unaligned-vector-move"]
FLAGS = {"msvc": MICROSOFT_FLAGS, "mingw32": MINGW_FLAGS}
# For instrumented builds; see scripts/sanitize.sh.
EXTRA_FLAGS = os.environ.get("DEPALGOS_BUILD_FLAGS", "").split()
DIRECTIVES = {"language_level": 3, "cdivision": True, "auto_pickle": False, "binding": False}
COMMON_HEADER = """\
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <algorithm>
#include <cmath>
#include <ios>
#include <queue>
#include <stdexcept>
#include <string>
#include <typeinfo>
#include <unordered_map>
#include <vector>
#ifdef __x86_64__
#include <immintrin.h>
#endif
"""


class BuildWithProject(build_py):
    """Ships the training project, for `python -m spacy_depalgos project` to write out."""

    def run(self) -> None:
        super().run()
        project_files = runpy.run_path(f"{PACKAGE}/_training/recipe/project_files.py")[
            "project_files"
        ]
        for file in project_files(Path()):
            target = Path(self.build_lib, PACKAGE, "_project", file)
            target.parent.mkdir(parents=True, exist_ok=True)
            self.copy_file(str(file), str(target))


class BuildWithCommonHeader(build_ext):
    """Compiles the system's headers once: reading them is a third of the work for each module."""

    def run(self) -> None:
        if self.inplace:
            # pip builds an editable install in a temporary folder, and the next rebuild would
            # find nothing to be up to date.
            self.build_lib = "build/inplace"
        super().run()

    def build_extensions(self) -> None:
        flags = [*FLAGS.get(self.compiler.compiler_type, UNIX_FLAGS), *EXTRA_FLAGS]
        if sys.platform == "linux":
            # Without this, ccache keeps nothing that was built with a compiled header.
            os.environ.setdefault("CCACHE_SLOPPINESS", "pch_defines,time_macros")
            header = Path(self.build_temp, "common.h")
            header.parent.mkdir(parents=True, exist_ok=True)
            header.write_text(COMMON_HEADER)
            includes = [f"-I{folder}" for folder in self.compiler.include_dirs]
            compiler = getattr(self.compiler, "compiler_so_cxx", self.compiler.compiler_so)
            options = [*flags, *includes, "-x", "c++-header"]
            self.spawn([*compiler, *options, str(header), "-o", f"{header}.gch"])
            flags += ["-include", str(header)]
        for extension in self.extensions:
            extension.extra_compile_args = flags
        super().build_extensions()


def with_included(headers: list[str]) -> set[str]:
    """Our headers among these, and all of ours that they include."""
    ours = [HEADERS[name] for name in (Path(header).name for header in headers) if name in HEADERS]
    included = [re.findall(r'#include "(.+)"', header.read_text("utf-8")) for header in ours]
    return {header.as_posix() for header in ours}.union(*map(with_included, included))


def compiled_modules(cores: int) -> list[Extension]:
    folders = {header.parent.as_posix() for header in HEADERS.values()}
    extensions = [
        Extension(
            ".".join(source.with_suffix("").parts),
            [source.as_posix()],
            include_dirs=[*sorted(folders), np.get_include()],
            extra_link_args=EXTRA_FLAGS,
            language="c++",
        )
        for source in sorted(PACKAGE.rglob("*.pyx"))
    ]
    extensions = cythonize(
        extensions, compiler_directives=DIRECTIVES, build_dir="build/cython", nthreads=cores
    )
    for extension in extensions:
        extension.depends = sorted(with_included(extension.depends))
    return extensions


def packages() -> list[str]:
    """With the folders of data, which setuptools warns that it will otherwise leave out."""
    return [PACKAGE.name, *(f"{PACKAGE}.{name}" for name in find_namespace_packages(PACKAGE))]


def entry_points() -> dict[str, list[str]]:
    """One for each factory and registered function, so that a new folder needs no list edited."""
    groups = defaultdict(list)
    for file in sorted(PACKAGE.rglob("*.py")):
        module, source = ".".join(file.with_suffix("").parts), file.read_text("utf-8")
        for function, name in re.findall(r'(?m)^(\w+) = register_\w+\(\s*"(\w+)"', source):
            groups["spacy_factories"].append(f"{name} = {module}:{function}")
        for kind, name, function in re.findall(r'@registry\.(\w+)\("(.+)"\)\ndef (\w+)', source):
            owner = "thinc" if kind in ("optimizers", "schedules") else "spacy"
            groups[f"{owner}_{kind}"].append(f"{name} = {module}:{function}")
    return dict(groups)


# Guarded, because Cython's worker processes may import this file again.
if __name__ == "__main__":
    cores = os.cpu_count() or 1
    setup(
        packages=packages(),
        ext_modules=compiled_modules(cores),
        entry_points=entry_points(),
        cmdclass={"build_py": BuildWithProject, "build_ext": BuildWithCommonHeader},
        options={"build_ext": {"parallel": cores}},
    )
