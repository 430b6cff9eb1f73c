"""Builds the Cython decoders. The metadata is in setup.cfg."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DECODERS = Path("spacy_depalgos/_decoders")
# No -march: wheels must run on any CPU, so linear.h picks vector code at run time.
FLAGS = ["/O2", "/std:c++17"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17"]
DIRECTIVES = {"language_level": 3, "cdivision": True, "auto_pickle": False, "binding": False}

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[DECODERS.as_posix()],
        depends=[header.as_posix() for header in sorted(DECODERS.glob("*.h"))],
        extra_compile_args=FLAGS,
        language="c++",
    )
    for source in sorted(DECODERS.glob("*.pyx"))
]
setup(
    ext_modules=cythonize(extensions, compiler_directives=DIRECTIVES),
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)
