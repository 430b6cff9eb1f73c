"""The labels and keys on a Doc that the parsers and the treebank code agree on."""

ROOT = "ROOT"
# For an arc without a label of its own: in a treebank, whitespace, or the joint of two pieces.
UNLABELLED = "dep"
SENTENCES_KEY = "sentences"  # in `doc.spans`
ROOT_RELATIONS_KEY = "root_relations"  # in `doc.user_data`
HEAD_CONFIDENCE, TREE_CONFIDENCE = "head_confidence", "tree_confidence"  # extensions
# What a tagger or lemmatizer sets, and a parser may read.
ATTRIBUTES = ("TAG", "POS", "MORPH", "LEMMA")
