"""The graph parser's default feature templates, for each of its tables."""

from ..._linear.templates import split_templates

_PRUNER = """
    head.tag child.tag distance; head.pos child.pos side like_head like_child
    head.pos child.pos side punctuation; head.word child.pos side; head.pos child.word side
    child.word distance; head.word distance
    head.pos head[1].pos child[-1].pos child.pos side
    head[-1].pos head.pos child[-1].pos child.pos side
    head.pos head[1].pos child.pos child[1].pos side
    head[-1].pos head.pos child.pos child[1].pos side
    head.tag child[-1].tag child.pos side; head.tag child[1].tag child.pos side
    head[-1].tag head.pos child.tag side; head[1].tag head.pos child.tag side
    head.pos child[-2].pos child[-1].pos child.pos side
    head[-2].pos head[-1].pos head.pos child.pos side
    head.pos child[-1].word child.pos side; head[-1].word head.pos child.pos side
    head.Case+Number+Gender child.Case+Number+Gender child.pos
"""

# After McDonald, Crammer and Pereira (2005), then markers, spelling and morphology.
_ARC = """
    head.word head.tag side; head.word distance; head.tag distance
    child.word child.tag side; child.word distance; child.tag distance
    head.word child.word side; head.word child.word; head.word child.tag side
    head.tag child.word side; head.word head.pos child.pos side; head.pos child.word child.pos side
    head.word child.pos distance; head.pos child.word distance
    head.tag child.tag side; head.tag child.tag distance; head.pos child.pos distance
    head.pos head[1].pos child[-1].pos child.pos side
    head[-1].pos head.pos child[-1].pos child.pos side
    head.pos head[1].pos child.pos child[1].pos side
    head[-1].pos head.pos child.pos child[1].pos side
    head.tag head[1].tag child[-1].tag child.tag side
    head[-1].tag head.tag child.tag child[1].tag side
    head.tag child[-1].tag child.tag side; head.tag child[1].tag child.tag side
    head[-1].tag head.tag child.tag side; head[1].tag head.tag child.tag side
    head.pos child[-1].pos child.pos distance; head.pos child[1].pos child.pos distance
    head[-1].pos head.pos child.pos distance; head[1].pos head.pos child.pos distance
    head.pos child[-1].word child.pos side; head.pos child[1].word child.pos side
    head[-1].word head.pos child.pos side; head[1].word head.pos child.pos side
    head.pos child[-2].pos child[-1].pos child.pos side
    head.pos child[2].pos child[1].pos child.pos side
    head[-2].pos head[-1].pos head.pos child.pos side
    head[2].pos head[1].pos head.pos child.pos side
    child[-1].tag child.word distance; child[1].tag child.word distance
    head.tag child.tag side punctuation; head.pos child.word side punctuation
    head.pos child.pos side like_head like_child; head.tag child.tag side like_head
    head.pos child.word side like_head; head.word child.pos side like_child
    head.tag child.pos child_first.word side; head.word child_first.word side
    head.pos child.word child_first.word side; head.pos child.pos child_first.word distance
    head.pos child.pos child_first.word head_first.word side
    head.tag child.tag child_first.tag head_first.tag side; head.pos child.tag head_first.word side
    head.pos child.pos child_first.tag child_second.tag side
    head.pos child.pos child_second.word side; head.suffix3 child_first.word side
    head.pos child.pos child_first.word side like_head punctuation
    head.pos child.pos child_first[-1].tag child_first.tag side
    head.pos child.pos child_last.tag side; head.pos child.pos head_last.tag side
    head.pos child.word head_first.tag side
    head.suffix3 child.pos side; head.pos child.suffix3 side; head.suffix2 child.suffix2 side
    head.prefix5 child.pos side; head.pos child.prefix5 side; head.prefix5 child.prefix5
    head.shape child.shape distance; head.shape head.pos child.shape child.pos side
    head.morph child.pos side; head.pos child.morph side; head.morph child.morph
    head.Case+Number+Gender child.Case+Number+Gender child.pos head.pos
    head.Case+Number+Gender child.Case+Number+Gender distance
    head.Number+Person child.Case+Number+Person head.pos
    head.lemma child.tag side; head.tag child.lemma side; head.lemma child.lemma
"""

_BETWEEN = """
    head.pos between.pos child.pos side; head.tag between.pos child.tag side
"""

_SIBLING = """
    head.tag sibling.tag child.tag side; head.pos sibling.pos child.pos gap
    sibling.tag child.tag gap; sibling.word child.word side
    sibling.word child.tag side; sibling.tag child.word side
    head.word sibling.pos child.pos side; head.pos sibling.word child.pos side
    head.pos sibling.pos child.word side
    head.pos sibling.pos child.pos child_first.word side
    head.pos sibling_first.word child_first.word side
    head.pos sibling.pos child.pos sibling_first.tag side
    head.pos sibling.pos child[-1].pos child.pos side
    head.pos sibling.pos child[1].pos child.pos side
    head.pos sibling[-1].pos sibling.pos child.pos side
    head.pos sibling[1].pos sibling.pos child.pos side
    head.pos sibling.Case child.Case
"""

_HALF = """
    head.tag width; head.word width; head.tag edge.tag beyond.tag side; head.pos edge.word side
    head.tag beyond.word side; head.word beyond.pos side; head.word edge.pos side
    head.pos beyond.tag width; head.pos edge.tag width; head.pos beyond.pos punctuation side
    head.pos edge[-1].pos edge.pos edge[1].pos side
    head.pos beyond[-1].pos beyond.pos beyond[1].pos side
    head.pos edge.word beyond.pos side; head.pos edge.shape beyond.shape side
"""

_GRANDCHILD = """
    grand.tag head.tag child.tag sides; grand.pos head.pos child.pos sides outermost
    grand.word head.pos child.pos sides; grand.pos head.word child.pos sides
    grand.tag head.pos child.word sides; grand.word child.word sides
    grand.pos head.pos child.pos sibling.pos sides; head.tag child.tag sides outermost
    grand.pos head.word child.word sides; grand[-1].pos grand.pos head.pos child.pos sides
"""

_TRI_SIBLING = """
    head.pos earlier.pos sibling.pos child.pos side; earlier.tag sibling.tag child.tag side
    head.pos earlier.word child.pos side; head.pos earlier.pos sibling.pos child.word side
    earlier.word child.word side
"""

# Chen, Zhang and Li (2012) also join the bucket with words, which overfits a small treebank.
_DLM = """
    bucket side; bucket side head.tag; bucket side child.tag; bucket side head.pos child.pos
    bucket distance; bucket distance child.pos
"""

TEMPLATES = {
    "pruner": split_templates(_PRUNER),
    "arc": split_templates(_ARC),
    "between": split_templates(_BETWEEN),
    "sibling": split_templates(_SIBLING),
    "half": split_templates(_HALF),
    "grandchild": split_templates(_GRANDCHILD),
    "tri_sibling": split_templates(_TRI_SIBLING),
    "dlm": split_templates(_DLM),
}
