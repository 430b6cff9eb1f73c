"""The graph-based parsers of McDonald, Crammer and Pereira (2005) and McDonald and Pereira (2006):
the baselines MST1, MST2, MSTB1 and MSTB2 of Chen, Zhang and Li (2012).

arcs.pyx      first-order scores and pruning
factors.pyx   sibling, grandchild, tri-sibling and DLM factors
decoder.pyx   the factors inside the chart of ../search/eisner.pyx, and training by MIRA
model.py      a table for each kind of factor; templates.py has their features
parser.py     the spaCy component; component.py has its factory and settings
"""
