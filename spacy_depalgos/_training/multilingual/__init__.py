"""One teacher for several languages, which learns from all their corpora at once."""
