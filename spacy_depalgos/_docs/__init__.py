"""Docs as arrays, and what we keep on a Doc."""
