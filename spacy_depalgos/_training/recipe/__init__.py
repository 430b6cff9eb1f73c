"""The steps from a user's files to a trained pipeline."""
