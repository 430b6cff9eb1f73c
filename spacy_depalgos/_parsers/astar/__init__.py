"""Lin (2008), "Stochastic Dependency Parsing Based on A* Admissible Search".

decoder.pyx    the search (section 2.2), its states (3.2) and its heuristics (3.4)
inside.pyx     the chart behind our own, tighter heuristic
links.py       the cost function (3.3), with RP, DIR and NA (4.2)
rejection.py   the rejection rules, REJ (4.2)
best_first.py  the N best trees that the rules let through (4.3)
model.py       the tables for discriminative costs
parser.py      the spaCy component; component.py has its factory and settings
"""
