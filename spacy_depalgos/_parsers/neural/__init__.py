"""One small network for tags, heads and labels: that of Dozat and Manning (2017), with its tagger
put to use and its inference compiled.

parser.py         the spaCy component, around ../../_network/; component.py has its factory
readers.py        the tagger and the entity finder, which sharing.py and saved_copy.py tie to it
tok2vec.py        serving the network's states to the components that listen for them
entity_units.py   adapting entities, and leaving the other types as they are

It decodes with ../search/spanning.pyx or ../search/eisner.pyx.
"""
