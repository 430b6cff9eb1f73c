"""Compiled decoders: arrays in, arrays out. Nothing here imports spaCy."""
