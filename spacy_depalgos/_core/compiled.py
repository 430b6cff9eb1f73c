"""Compiled decoders: arrays in, arrays out. Nothing here imports spaCy."""

import os
import sys
from importlib.machinery import PathFinder

# After `pip install .`, Python run in the checkout finds these sources before the installed
# package. They have no compiled modules beside them, so take those from the installation.
if PathFinder.find_spec("arrays", __path__) is None:
    __path__ += [os.path.join(entry, *__name__.split(".")) for entry in sys.path]
    if PathFinder.find_spec("arrays", __path__) is None:
        raise ImportError("spacy-depalgos has not been compiled. Run `pip install .` first.")
