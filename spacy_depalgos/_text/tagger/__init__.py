"""The tagger: a greedy linear classifier whose tags share the weights of their parts."""
