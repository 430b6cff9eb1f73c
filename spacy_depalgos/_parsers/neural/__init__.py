"""One small network for tags, heads and labels: that of Dozat and Manning (2017), with its tagger
put to use and its inference compiled.

tags.py        the tags that it predicts, and their loss; entities.py has the same for entities
model.py       the layers of ../biaffine/model.py as they are saved
inference.py   the same layers packed for the kernels, and one pass over a batch
decoder.pyx    the compiled forward pass, on the kernels of ../../_network/kernels/
parser.py      the spaCy component; component.py has its factory and settings
readers.py     the tagger and the entity finder, which sharing.py and saved_copy.py tie to it

It decodes with ../search/spanning.pyx or ../search/eisner.pyx.
"""
