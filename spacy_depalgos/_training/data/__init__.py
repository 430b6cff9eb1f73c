"""Reading training data, and making examples of it."""
