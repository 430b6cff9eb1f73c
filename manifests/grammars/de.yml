# German as its treebank seldom shows it. docs/grammars.md explains the keys. The lists are model-labelled.

dictionary: simplemma:de

tenses:
  P: Mood=Ind|Tense=Pres|VerbForm=Fin
  J: Mood=Ind|Tense=Past|VerbForm=Fin
  S: Mood=Sub|Tense=Pres|VerbForm=Fin
  T: Mood=Sub|Tense=Past|VerbForm=Fin
  Y: Mood=Imp|VerbForm=Fin
  W: VerbForm=Inf
  K: VerbForm=Part

conjugations:
  - "en n: te/ete=JT13s test/etest=JT2s ten/eten=JT13p tet/etet=JT2p"
  - "en n: st=P2s t=P3s,K"
  - "en n: en/n=W,K,PS13p t/et=P2p,Y2p,K e=P1s,S13s"
  - "den: dest=P2s det=P3s"
  - "ten: test=P2s tet=P3s"
  - "nen: nest=P2s net=P3s"
  - "sen: st=P23s"
  - "ßen: ßt=P23s"
  - "zen: zt=P23s"
  - "eln: le=P1s,Y2s"
  - "en n: =Y2s"
  - "en n: e=Y2s"

strong:
  - "en n: te=JT13s test=JT2s ten=JT13p tet=JT2p"
  - "en n: e=T13s est=T2s en=T13p et=T2p"
  - "en n: st/est=J2s =J13s en/n=J13p t/et=J2p"
  - "ten: tst=P2s t=P3s,Y2s"
  - "sen: st=P23s s=Y2s"

irregular:
  sein: >-
    bin=P1s bist=P2s ist=P3s sind=P13p seid=P2p,Y2p sei=S13s,Y2s seist/seiest=S2s seien=S13p sein=W
    war=J13s warst=J2s waren=J13p wart=J2p wär/wäre=T13s wärst/wärest=T2s wären=T13p wärt/wäret=T2p
  haben: hab=P1s,Y2s hast=P2s hat=P3s habt=P2p,Y2p hätte=T13s hättest=T2s hätten=T13p hättet=T2p
  werden: >-
    wirst=P2s wird=P3s werdet=P2p,Y2p wurde=J13s wurdest=J2s wurden=J13p wurdet=J2p würde=T13s würdest=T2s
    würden=T13p würdet=T2p
  lassen: lässt/läßt=P23s lass/laß=Y2s
  wachsen: wächst=P23s
  stoßen: stößt=P23s
  denken: dachte=J13s dachtest=J2s dachten=J13p dachtet=J2p
  dürfen: darf=P13s darfst=P2s dürft=P2p dürfte=T13s dürftest=T2s dürften=T13p dürftet=T2p
  können: kann=P13s kannst=P2s könnt=P2p könnte=T13s könntest=T2s könnten=T13p könntet=T2p
  mögen: mag=P13s magst=P2s mögt=P2p möchte=T13s möchtest=T2s möchten=T13p möchtet=T2p
  müssen: muss/muß=P13s musst/mußt=P2s müsst/müßt=P2p müsste=T13s müsstest=T2s müssten=T13p müsstet=T2p
  sollen: soll=P13s sollst=P2s sollt=P2p
  wollen: will=P13s willst=P2s wollt=P2p
  wissen: weiß=P13s weißt=P2s wisst/wißt=P2p wüsste=T13s wüsstest=T2s wüssten=T13p wüsstet=T2p

words:
  du: du dich dir
  ihr: euch
  dein: dein deine deinem deinen deiner deines
  euer: euer eure eurem euren eurer eures

subjects: {1s: ich, 2s: du, 3s: er es man, 1p: wir, 2p: ihr}
inverts_questions: true
commands: [Y2s, Y2s, Y2s, Y2p]

examples:
  "<start> <NOUN> <1-9>|. ¶ <sentence>": 150
  "<start> <NOUN> <10-199>|. ¶ <sentence>": 200
  "<start> <dem/den/der/des/das/die/seinem/ihrer> <1-31>. <NOUN> <rest> ¶": 150
  "<NOUN> <1-9>|. <opener>": 900
  "<NOUN> <10-199>|. <opener>": 1200
  "<NOUN> <1-31>|.": 150
  "<ADJ> <1-20>. <NOUN>": 900
  "<NOUN>|, <1-20>. <NOUN>": 900
  "<am→an+dem/im→in+dem/vom→von+dem/zum→zu+dem/zur→zu+der/beim→bei+dem/ins→in+das> <1-20>. <NOUN>": 300
  "<dem/den/der/des/das/die/ein/eine/einem/einen/einer/jeden/jedem/als> <1-20>. <NOUN>": 400
  "<sein/seine/seinem/seinen/seiner/seines/ihr/ihre/ihrem/ihren/ihrer/ihres/mein/meinem/meinen> <1-20>. <NOUN>": 400
  "<NOUN> <1-20>. <Januar/Februar/März/April/Mai/Juni/Juli/August/September/Oktober/November/Dezember/Jahrhundert/Jahrhunderts/und/bis>": 500
  "<start> <PROPN><str/pl>. <1-150> <rest> ¶": 80
  "<PROPN><str/pl>. <1-150>": 80
  "<Abbr> <PROPN>": 300
  "<P3s,P1s,J3s>|<'/’>s": 300
