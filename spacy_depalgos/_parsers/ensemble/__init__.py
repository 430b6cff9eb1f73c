"""Sagae and Lavie (2006), "Parser Combination by Reparsing".

model.py    the weights of the votes
parser.py   the vote itself; component.py has its factory and settings

It decodes with ../search/spanning.pyx or ../search/eisner.pyx.
"""
