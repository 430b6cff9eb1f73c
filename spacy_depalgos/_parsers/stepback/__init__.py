"""Wu, Yang and Lin (2007), "Multilingual Deterministic Dependency Parsing Framework using Modified
Finite Newton Method Support Vector Machines".

stages.py         the neighbour stage and the root stage (section 2.2), and their cross-validation
crf.pyx           the linear-chain CRF of both stages
surroundings.pyx  what the stages see of a word's place in its sentence
decoder.pyx       the four actions, the step-back and stay policies, and the oracle (2.3)
model.py          the feature templates
parser.py         the spaCy component; component.py has its factory and settings
"""
