"""The components that come before a parser."""
