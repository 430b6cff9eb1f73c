# French as its treebank seldom shows it. docs/grammars.md explains the keys. The lists are model-labelled.

dictionary: lefff-3.4.mlex

tenses:
  P: Mood=Ind|Tense=Pres|VerbForm=Fin
  I: Mood=Ind|Tense=Imp|VerbForm=Fin
  J: Mood=Ind|Tense=Past|VerbForm=Fin
  F: Mood=Ind|Tense=Fut|VerbForm=Fin
  C: Mood=Cnd|Tense=Pres|VerbForm=Fin
  S: Mood=Sub|Tense=Pres|VerbForm=Fin
  T: Mood=Sub|Tense=Past|VerbForm=Fin
  Y: Mood=Imp|Tense=Pres|VerbForm=Fin
  W: VerbForm=Inf
  G: Tense=Pres|VerbForm=Part
  K: Tense=Past|VerbForm=Part

words:
  toi: tu te t' toi -tu -toi
  son: ma ta ton tes

subjects: {1s: je j' j’, 2s: tu t' t’, 3s: il elle on, 1p: nous, 2p: vous, 3p: ils elles}
commands: [Y2s, Y2s, Y2p]
enclitics: {le: -le, l': -le, la: -la, les: -les, me: -moi, m': -moi, nous: -nous, lui: -lui, leur: -leur, en: -en}

examples:
  "<PROPN>-<le/la/les/en/sur/sous/lès/et/du/de>-<Word>": 400
  "<Y2s,Y2p>|-<le/la/les>|-<moi/lui/nous/leur>": 100
  "<Y2s,Y2p>|-<moi/toi/le/la/les/lui/nous/vous/en/y>": 200
  "<start> <Abbr> <PROPN> <rest> ¶": 150
  "<start> <Dr./Pr./Me./St./av./bd.> <PROPN> <rest> ¶": 60
  "<Dr./Pr./St./av./bd.> <PROPN>": 40
