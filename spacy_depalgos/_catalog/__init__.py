"""Finding and loading ready pipelines."""
