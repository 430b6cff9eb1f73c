"""The components around a parser."""
