"""Hayashi, Watanabe, Asahara and Matsumoto (2012), "Head-driven Transition-based Parsing with
Top-down Prediction".

system.pyx    the deductive system, its oracle and the FIRST function
beam.pyx      the weighted model, and beam search with dynamic programming
decoder.pyx   the best trees of a finished beam, and training
model.py      the templates of the stack model and of the prediction models
parser.py     the spaCy component; component.py has its factory and settings
"""
