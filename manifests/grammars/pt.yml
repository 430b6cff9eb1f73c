# Portuguese as its treebank seldom shows it. docs/grammars.md explains the keys. The lists are model-labelled.

dictionary: simplemma:pt

tenses:
  P: Mood=Ind|Tense=Pres|VerbForm=Fin
  I: Mood=Ind|Tense=Imp|VerbForm=Fin
  J: Mood=Ind|Tense=Past|VerbForm=Fin
  Q: Mood=Ind|Tense=Pqp|VerbForm=Fin
  A: Mood=Ind|VerbForm=Fin  # either of those two, which the treebank does not tell apart in the plural
  F: Mood=Ind|Tense=Fut|VerbForm=Fin
  C: Mood=Cnd|VerbForm=Fin
  S: Mood=Sub|Tense=Pres|VerbForm=Fin
  T: Mood=Sub|Tense=Imp|VerbForm=Fin
  U: Mood=Sub|Tense=Fut|VerbForm=Fin
  Y: Mood=Imp|VerbForm=Fin
  W: VerbForm=Inf
  G: VerbForm=Ger
  K: VerbForm=Part

conjugations:
  - "r: rei=F1s rás=F2s rá=F3s remos=F1p reis=F2p rão=F3p"
  - "r: ria=C13s rias=C2s ríamos=C1p riam=C3p"
  - "r: sse=T13s sses=T2s ssem=T3p ste=J2s stes=J2p mos=J1p ra=Q13s ras=Q2s ram=JA3p"
  - "r: res=UW2s r=W,U13s rmos=UW1p rem=UW3p"
  - "ar: ava=I13s avas=I2s ávamos=I1p avam=I3p"
  - "er ir: ia=I13s ias=I2s íamos=I1p iam=I3p"
  - "ar: amos=P1p ais=P2p ou=J3s ando=G"
  - "er: emos=P1p eis=P2p endo=G"
  - "ir: imos=P1p is=P2p indo=G"
  - "ar: emos=SY1p eis=S2p ei=J1s"
  - "er ir: amos=SY1p ais=S2p"
  - "ar: es=S2s e=S13s,Y3s em=SY3p"
  - "er ir: as=S2s a=S13s,Y3s am=SY3p"
  - "ar: as=P2s a=P3s,Y2s am=P3p"
  - "er ir: es=P2s e/=P3s,Y2s em=P3p"
  - "er ir: eu/iu=J3s i=J1s"
  - "ar: ado=Kms ada=Kfs ados=Kmp adas=Kfp"
  - "er ir: ido=Kms ida=Kfs idos=Kmp idas=Kfp"
  - "ar er ir: o=P1s"
  - "ar: ámos=J1p"
  - "ar: ai=Y2p"
  - "ar: á=W"
  - "er: ê=W"

irregular:
  ser: >-
    sou=P1s és=P2s é=P3s somos=P1p sois=P2p são=P3p era=I13s eras=I2s éramos=I1p eram=I3p fui=J1s foste=J2s
    foi=J3s fomos=J1p sê=Y2s,W
  ir: >-
    vou=P1s vais=P2s vai=P3s,Y2s vamos=PY1p ides=P2p vão=PSY3p vá=S13s,Y3s vás=S2s ia=I13s ias=I2s íamos=I1p
    iam=I3p fui=J1s foste=J2s foi=J3s fomos=J1p ir=W indo=G
  estar: estou=P1s estás=P2s está=P3s estão=P3p estive=J1s esteve=J3s esteja=S13s estejas=S2s estejam=S3p estamos=P1p
  ter: >-
    tenho=P1s tens=P2s tem=P3s temos=P1p tendes=P2p têm=P3p tinha=I13s tinhas=I2s tínhamos=I1p tinham=I3p
    tive=J1s teve=J3s
  vir: >-
    venho=P1s vens=P2s vem=P3s,Y2s vindes=P2p vêm=P3p vinha=I13s vinhas=I2s vínhamos=I1p vinham=I3p vim=J1s
    veio=J3s
  pôr: >-
    ponho=P1s pões=P2s põe=P3s,Y2s pomos=P1p põem=P3p ponha=S13s,Y3s ponhas=S2s ponham=SY3p pus=J1s pôs=J3s
    pôr/pô=W
  dar: dou=P1s dás=P2s dá=P3s,Y2s,W damos=P1p dão=P3p dei=J1s deu=J3s dê=S13s,Y3s dês=S2s deem/dêem=SY3p
  ver: vejo=P1s vês=P2s vê=P3s,Y2s,W vemos=P1p veem/vêem=P3p vi=J1s viu=J3s
  ler: lês=P2s lê=P3s,Y2s,W leem/lêem=P3p
  haver: hei=P1s hás=P2s há=P3s hão=P3p houve=J13s
  saber: sei=P1s soube=J13s
  poder: pode=P3s pude=J1s pôde=J3s
  querer: quer=P3s quis/qui=J13s
  sair: sais=P2s sai=P3s,Y2s saem=P3p
  # These lose their z before "-lo".
  dizer: diz/di=P3s,Y2s disse=J13s
  fazer: faz/fá=P3s,Y2s fiz/fi=J1s fez/fê=J3s
  trazer: traz/trá=P3s,Y2s trouxe=J13s

words:
  tu: tu te ti contigo
  teu: teu tua teus tuas
  vosso: vosso vossa vossos vossas

subjects: {1s: eu, 2s: tu, 3s: ele ela você, 1p: nós, 2p: vós, 3p: eles elas vocês}
drops_subjects: true
commands: [Y2s, Y3s]
enclitics: {me: me, nos: nos, lhe: lhe, lhes: lhes}

examples:
  "<ele/ela/eles/elas/você/vocês/tu/nós/não/nunca/já/ninguém/quem/que/isso/também/sempre> nos <PJI3s,PJ3p,P2s,P1p>": 1200
  "<PROPN> nos <PJ3s>": 500
  "<J3s,P3s,W> nos→em+os <NOUNs>|.": 1500
  "<NOUN> nos→em+os <NOUNs>": 1000
  "<v=W>-<p=me/te/se/lhe/nos/vos/lhes>-<e=ei/ás/á/emos/eis/ão/ia/ias/íamos/iam>→<v><e>+<p>": 700
  "<start> <Abbr> <PROPN> <rest> ¶": 120
