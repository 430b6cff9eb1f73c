"""What a language's grammar file and dictionary teach, where its treebank shows too little."""
