"""The labels and keys on a Doc that the parsers and the treebank code agree on."""

ROOT = "ROOT"
# For an arc without a label of its own: in a treebank, whitespace, or the joint of two pieces.
UNLABELLED = "dep"
SENTENCES_KEY = "sentences"  # in `doc.spans`
ROOT_RELATIONS_KEY = "root_relations"  # in `doc.user_data`
HEAD_CONFIDENCE, TREE_CONFIDENCE = "head_confidence", "tree_confidence"  # extensions
ENTITY_CONFIDENCE = "entity_confidence"
# What a tagger or lemmatizer sets, and a parser may read.
ATTRIBUTES = ("TAG", "POS", "MORPH", "LEMMA")
ENTITY_ATTRIBUTES = ("ENT_IOB", "ENT_TYPE")
UNKNOWN, INSIDE, OUTSIDE, BEGINS = range(4)  # spaCy's values of ENT_IOB
# In a gold ENT_TYPE, this follows each of the types that the word may have. A word that is OUTSIDE
# may then also be in an entity of one of them, which its corpus does not mark.
OR_TYPE = "\t"
TREEBANK_KEY = "depalgos_treebank"  # in `user_data`: whose conventions a gold Doc follows
# In a gold Doc's `user_data`: [first token, end, text] for each multiword token, and the first
# token of each paragraph.
GOLD_MULTIWORDS_KEY, PARAGRAPHS_KEY = "multiword_tokens", "paragraph_starts"
# In `user_data`: the characters that began a line before the line breaks became spaces.
LINE_STARTS_KEY = "depalgos_line_starts"
CELL_STARTS_KEY = "depalgos_cell_starts"  # likewise, for the cells between tabs
# A note on each word at which our splitter would start a sentence, until a parser has decided.
GUESSED_START_NOTE = "depalgos_guessed_start"
