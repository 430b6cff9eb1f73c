"""Dozat and Manning (2017), "Deep Biaffine Attention for Neural Dependency Parsing".

parser.py         the spaCy component, around ../../_network/; component.py has its factory
soft_targets.py   a teacher's probabilities, for its students

It decodes with ../search/spanning.pyx or ../search/eisner.pyx.
"""
