"""Tokenizers: the learned one, and spaCy's English rules tuned to Universal Dependencies.

units.pyx      text as the classifier sees it, and the lexicon of known words
decoder.pyx    the classifier of the gaps between units
words.pyx      a whole text, run by run, with a cache
multiwords.py  the true forms of the words of a multiword token
gold.py        the text and its cuts, from training examples
protected.py   URLs, e-mail addresses and special cases
tokenizer.py   what spaCy calls; model.py has its feature templates
english.py     the rules of the bundled `en`
"""
