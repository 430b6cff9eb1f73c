"""What a treebank's trees never do, and the repair of trees that do it."""
