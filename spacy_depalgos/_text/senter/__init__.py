"""The sentence splitter: a greedy linear classifier over the gaps between words.

usage.py            abbreviations and sentence starters, from plain text (Kiss and Strunk 2006)
word_statistics.py  where each word likes to stand, and its likely tag
looks.pyx           what a word is by its characters and its entry
gaps.pyx            the words of Docs, with the spaces and line breaks between them
citations.pyx       citation marks, which the classifier does not see
cues.pyx            what stands around each gap, whatever the tokenizer did with the dots
surroundings.pyx    its wider setting: names, item labels, the line and the paragraph
variation.py        training text as people lay it out: wrapped, in lists, in quotes, as headings
paragraphs.py       training text with its paragraph marks and without
decoder.pyx         the classifier; model.py has its templates
senter.py           the spaCy component; component.py has its factory
"""
