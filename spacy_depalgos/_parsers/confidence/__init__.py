"""The probability that a head or a tree is right."""
