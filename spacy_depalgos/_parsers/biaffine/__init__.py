"""Dozat and Manning (2017), "Deep Biaffine Attention for Neural Dependency Parsing".

model.py        the encoder, and the biaffine scorers of arcs and labels
loss.py         the loss; tag_targets.py has the tags that help to train the encoder
parser.py       the spaCy component; component.py has its factory and settings

It decodes with ../search/spanning.pyx or ../search/eisner.pyx.
"""
