"""Treebank files in and out, and scoring. Private."""
