"""What a user requires of a tree, and how a parser meets it."""
