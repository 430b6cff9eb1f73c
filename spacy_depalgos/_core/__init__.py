"""What every layer builds on: the component base, settings, Docs as arrays, storage and files."""
