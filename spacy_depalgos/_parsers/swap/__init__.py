"""Nivre (2009), "Non-Projective Dependency Parsing in Expected Linear Time".

system.pyx    the configuration and the four transitions
oracle.pyx    the projective order and the oracle, and the later lazy oracle
decoder.pyx   greedy and beam search, and their training
model.py      the feature templates
parser.py     the spaCy component; component.py has its factory and settings
"""
