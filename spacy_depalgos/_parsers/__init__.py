"""The parsers: what they share in base/ and search/, and then a folder for each."""
