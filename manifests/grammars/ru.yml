# Russian as its treebank seldom shows it. docs/grammars.md explains the keys.

dictionary: simplemma:ru
names_keep_capitals: true

examples:
  "<lower> ¶ <lower> ¶ <lower>": 250
