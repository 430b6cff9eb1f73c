# Korean as its treebank seldom shows it. docs/grammars.md explains the keys.

dictionary: ko_kaist

examples:
  "<NOUN> <1950-2035>|. <1-12>|. <1-31>|. <rest> ¶ <sentence>": 70
  "<sentence> ¶ <1950-2035>|. <1-12>|. <1-31>|. <rest>": 30
  "<1950-2035>|. <1-12>|. <1-31>|. <NOUN>": 60
