"""Choosing text for a teacher to label, and learning from it."""
