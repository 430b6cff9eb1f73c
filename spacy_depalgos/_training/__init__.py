"""Corpus readers and the steps that train a pipeline."""
