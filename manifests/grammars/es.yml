# Spanish as its treebank seldom shows it. docs/grammars.md explains the keys. The lists are model-labelled.

dictionary: simplemma:es
reflexive: se
names_keep_capitals: true

tenses:
  P: Mood=Ind|Tense=Pres|VerbForm=Fin
  I: Mood=Ind|Tense=Imp|VerbForm=Fin
  J: Mood=Ind|Tense=Past|VerbForm=Fin
  F: Mood=Ind|Tense=Fut|VerbForm=Fin
  C: Mood=Cnd|VerbForm=Fin
  S: Mood=Sub|Tense=Pres|VerbForm=Fin
  T: Mood=Sub|Tense=Imp|VerbForm=Fin
  Y: Mood=Imp|VerbForm=Fin
  W: VerbForm=Inf
  G: VerbForm=Ger
  K: VerbForm=Part

conjugations:
  - "r: ré=F1s rás=F2s rá=F3s remos=F1p réis=F2p rán=F3p"
  - "r: ría=C13s rías=C2s ríamos=C1p ríais=C2p rían=C3p"
  - "ar: aba=I13s abas=I2s ábamos=I1p abais=I2p aban=I3p"
  - "er ir ír: ía=I13s ías=I2s íamos=I1p íais=I2p ían=I3p"
  - "ar: ara/ase=T13s aras/ases=T2s áramos/ásemos=T1p arais/aseis=T2p aran/asen=T3p aron=J3p"
  - "ar er ir ír: iera/iese/era/ese=T13s ieras/ieses/eras/eses=T2s iéramos/iésemos/éramos/ésemos=T1p ieran/iesen/eran/esen=T3p ieron/eron=J3p"
  - "ar: ar=W amos=PJ1p áis=P2p aste=J2s ó=J3s asteis=J2p ando=G"
  - "er: er=W emos=P1p éis=P2p"
  - "ir ír: ir/ír=W imos/ímos=P1p ís=P2p"
  - "er ir ír: í=J1s iste/íste=J2s imos/ímos=J1p isteis/ísteis=J2p"
  - "ar: emos=SY1p éis=S2p é=J1s"
  - "er ir ír: amos=SY1p áis=S2p"
  - "ar: es=S2s e=S13s,Y3s en=SY3p"
  - "er ir ír: as=S2s a=S13s,Y3s an=SY3p"
  - "ar: as=P2s a=P3s,Y2s an=P3p"
  - "er ir ír: es=P2s e=P3s,Y2s en=P3p"
  - "ar: ado=Kms ada=Kfs ados=Kmp adas=Kfp"
  - "er ir ír: ido/ído=Kms ida/ída=Kfs idos/ídos=Kmp idas/ídas=Kfp"
  - "ar er ir ír: o=P1s"
  - "er ir ír: ió/ó=J3s"
  - "er ir ír: iendo/endo=G"
  - "ar: ad=Y2p"
  - "er ir ír: ed/id/íd=Y2p"

strong:
  - "ar er ir: imos=J1p e=J1s iste=J2s o=J3s isteis=J2p"

irregular:
  ser: >-
    soy=P1s eres/sos=P2s es=P3s somos=P1p sois=P2p son=P3p era=I13s eras=I2s éramos=I1p erais=I2p eran=I3p
    fui=J1s fuiste=J2s fue=J3s fuimos=J1p fuisteis=J2p fueron=J3p sé=Y2s ser=W
  ir: >-
    voy=P1s vas=P2s va=P3s vamos=PY1p vais=P2p van=P3p iba=I13s ibas=I2s íbamos=I1p ibais=I2p iban=I3p
    fui=J1s fuiste=J2s fue=J3s fuimos=J1p fuisteis=J2p fueron=J3p ve=Y2s id=Y2p yendo=G ir=W iré=F1s
    irás=F2s irá=F3s iremos=F1p iréis=F2p irán=F3p iría=C13s irías=C2s iríamos=C1p irían=C3p
  estar: estoy=P1s estás=P2s está=P3s están=P3p esté=S13s,Y3s estés=S2s estén=SY3p
  haber: he=P1s has=P2s ha/hay=P3s hemos=P1p habéis=P2p han=P3p
  dar: doy=P1s dais=P2p di=J1s diste=J2s dio=J3s dimos=J1p dé=S13s,Y3s des=S2s demos=SY1p den=SY3p dar=W damos=P1p dando=G
  ver: veo=P1s vemos=P1p veis=P2p vi=J1s viste=J2s vio=J3s vimos=J1p ver=W
  saber: sé=P1s
  poder: puede=P3s
  querer: quiere=P3s
  parecer: parece=P3s
  decir: di=Y2s dice=P3s
  hacer: haz=Y2s hace=P3s hice=J1s hiciste=J2s hizo=J3s hicimos=J1p
  poner: pon=Y2s pone=P3s
  salir: sal=Y2s sale=P3s
  tener: ten=Y2s tiene=P3s
  venir: ven=Y2s viene=P3s

words:
  tú: tú ti te contigo vos os vosotros vosotras
  yo: conmigo nosotras
  tu: tu tus
  vuestro: vuestro vuestra vuestros vuestras

subjects: {1s: yo, 2s: tú vos, 3s: él ella usted, 1p: nosotros nosotras, 2p: vosotros vosotras, 3p: ellos ellas ustedes}
drops_subjects: true
commands: [Y2s, Y2s, Y2s, Y3s]
enclitics: {me: me, te: te, nos: nos, le: le, les: les, lo: lo, la: la, los: los, las: las}

clitics:
  hosts: [Y23s, Y23p, W, G]
  first: [me, te, se, nos, os]
  last: [lo, la, los, las, le, les]

examples:
  "<start> <el/la> <Abbr> <PROPN> <rest> ¶": 200
  "<start> <el/la> <Abbr> <Word>|. ¶ <sentence>": 40
