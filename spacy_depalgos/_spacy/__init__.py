"""Where we reach into spaCy's own state."""
