"""What the network predicts: a `Head` each for arcs, labels, tags and entities."""
