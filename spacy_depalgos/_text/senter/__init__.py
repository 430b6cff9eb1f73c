"""The sentence splitter: a greedy linear classifier over the gaps between words."""
