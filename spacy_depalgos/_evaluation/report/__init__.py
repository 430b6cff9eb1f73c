"""Self-contained HTML pages: trees, and the comparison of systems."""
