"""Neural layers, their optimizer and their compiled kernels."""
