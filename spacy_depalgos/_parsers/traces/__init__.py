"""The steps by which a parser reached its tree, as data and as a table."""
