"""Trainable dependency parsers for spaCy."""
