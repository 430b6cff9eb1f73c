"""Copies of labelled sentences, written in other ways, with the labels of the original."""
