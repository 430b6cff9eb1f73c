"""Compiled loops for the layers, with vector code for each kind of CPU."""
