"""One small network for tags, heads and labels: that of Dozat and Manning (2017), with its tagger
put to use and its inference compiled.

tags.py        the tags that it predicts, and their loss
model.py       the layers of ../biaffine/model.py as they are saved, and packed for inference
decoder.pyx    the compiled forward pass, on the kernels of ../../_network/kernels.h
parser.py      the spaCy component; component.py has its factory and settings

It decodes with ../search/spanning.pyx or ../search/eisner.pyx.
"""
