"""Training the weights that the papers' algorithms add to a network."""
