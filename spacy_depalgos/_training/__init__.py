"""Corpus readers and the workflow's steps, with the experiments and the benchmark."""
