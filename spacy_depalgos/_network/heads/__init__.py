"""What the network predicts: arcs and labels, and a `WordHead` each for tags and entities."""
