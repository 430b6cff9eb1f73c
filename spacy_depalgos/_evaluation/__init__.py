"""Scores, significance tests and HTML reports."""
