"""Measures our pipelines beside spaCy's parser and UDPipe."""
