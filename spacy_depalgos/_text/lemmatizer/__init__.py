"""The lemmatizer: a lexicon, and for other words a linear choice among edit rules.

rules.py          the edit that turns a form into its lemma
gold.py           the treebank's words and lemmas, with typos and abbreviations set apart
lexicon_files.py  the tables of forms and lemmas that training may be given
vocabulary.py     which strings are words, by those tables and by plain text
keys.pyx          words as keys, and the tables that those index
lexicon.py        the rule of each known form; known_words.pyx answers from its tables
decoder.pyx       the choice among rules; model.py has its templates
spelling.py       how the treebank writes the lemmas of marks, numbers, names and slips
slips.pyx         the word that a slip of the keyboard meant
endings.pyx       more rules from plain text, for lemmas that all end alike
ambiguity.py      the forms whose lemma depends on their neighbours
finder.pyx        one word's lemma, from all of the above
tokens.pyx        the pass over a text: the cache, and the choice by neighbours
lemmatizer.py     the spaCy component; component.py has its factory and settings
"""
