"""Everything about a parser that is not its algorithm. parser.py is the place to start."""
