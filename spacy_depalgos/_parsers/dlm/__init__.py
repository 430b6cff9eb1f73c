"""Chen, Zhang and Li (2012), "Utilizing Dependency Language Models for Graph-based Dependency
Parsing Models".

events.pyx    the dependency language model's events, and looking up their buckets
parses.py     parsed text as events
counts.py     relative frequencies, and the file that holds them
model.py      the mapping from probabilities to buckets
parser.py     the spaCy component; component.py has its factory and settings

Rescoring and Intersect are part of the chart that they extend, in ../graph/decoder.pyx, and the
DLM's feature templates are in ../graph/templates.py.
"""
