"""Layers and embeddings that train in NumPy."""
