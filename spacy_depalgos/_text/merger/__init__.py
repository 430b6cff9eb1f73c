"""Multiword tokens as single tokens, which is how spaCy's own pipelines have them."""
