"""Tokenizers: the learned one, and spaCy's English rules tuned to Universal Dependencies.

units.pyx         text as the classifier sees it, and the lexicon of known words
defaults.pyx      the cuts that hold unless the treebank contradicts them
decoder.pyx       the classifier of the other gaps between units
clues.pyx         what plain text and a word list say about a gap; clue_counts.py counts that
word_lists.py     the files of word lists
words.pyx         a whole text, run by run, with a cache
multiwords.py     the true forms of a multiword token's words; alignment.py finds them in its text
gold.py           the text and its cuts, from training examples
plain_text.py     abbreviations from plain text; clitics.py finds attached pronouns in it
language_data.py  abbreviations and norms, from spaCy; norms.py sets the norms
protected.py      URLs, e-mail addresses and special cases; patterns.py has the user's patterns
learned.py        training, and what it saves; model.py has the feature templates
tokenizer.py      what spaCy calls
english_v2.py     the rules of the bundled `en`; english.py has their first version
"""
