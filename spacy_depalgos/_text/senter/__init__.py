"""The sentence splitter: a greedy linear classifier over the gaps between words.

usage.py      abbreviations and sentence starters, learned from plain text (Kiss and Strunk 2006)
cues.pyx      what stands around each gap, whatever the tokenizer did with the dots
variation.py  training text as people lay it out: wrapped, in lists, in quotes, as headings
decoder.pyx   the classifier; model.py has its templates
senter.py     the spaCy component; component.py has its factory
"""
