"""The lemmatizer: a lexicon, and for other words a linear choice among edit rules.

rules.py       the edit that turns a form into its lemma
lexicon.py     the rule of each known form
decoder.pyx    the choice among rules, and the cache; model.py has its templates
lemmatizer.py  the spaCy component; component.py has its factory and settings
"""
