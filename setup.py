"""Builds the Cython decoders. The metadata is in setup.cfg."""

import os
import runpy
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

DECODERS = Path("spacy_depalgos/_decoders")
# No -march: wheels must run on any CPU, so linear.h picks vector code at run time.
FLAGS = ["/O2", "/std:c++17"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17"]
# For instrumented builds; see scripts/sanitize.sh.
EXTRA_FLAGS = os.environ.get("DEPALGOS_BUILD_FLAGS", "").split()
DIRECTIVES = {"language_level": 3, "cdivision": True, "auto_pickle": False, "binding": False}


class BuildWithProject(build_py):
    """Ships the training project, for `python -m spacy_depalgos project` to write out."""

    def run(self) -> None:
        super().run()
        project_files = runpy.run_path("spacy_depalgos/_project_files.py")["project_files"]
        for file in project_files(Path()):
            target = Path(self.build_lib, "spacy_depalgos", "_project", file)
            target.parent.mkdir(parents=True, exist_ok=True)
            self.copy_file(str(file), str(target))


extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[DECODERS.as_posix()],
        depends=[header.as_posix() for header in sorted(DECODERS.glob("*.h"))],
        extra_compile_args=FLAGS + EXTRA_FLAGS,
        extra_link_args=EXTRA_FLAGS,
        language="c++",
    )
    for source in sorted(DECODERS.glob("*.pyx"))
]
# Guarded, because Cython's worker processes may import this file again.
if __name__ == "__main__":
    cores = os.cpu_count() or 1
    setup(
        ext_modules=cythonize(
            extensions, compiler_directives=DIRECTIVES, build_dir="build/cython", nthreads=cores
        ),
        cmdclass={"build_py": BuildWithProject},
        options={"build_ext": {"parallel": cores}},
    )
