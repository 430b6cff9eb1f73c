# Japanese as its treebank seldom shows it. docs/grammars.md explains the keys.

examples:
  "「|<sentence>|」|¶<sentence>": 200
  "「|<NOUN>|<！/？/。/!/?>|」|¶<sentence>": 100
  "「|<sentence>|」|と|<NOUN>|<rest>|¶": 120
  "「|<NOUN>|<！/？/!/?>|」|<と/の/は/が/を>|<NOUN>|<rest>|¶": 80
