"""Searches and bounds over a matrix of arc scores, which several parsers use."""
