# The data and models that manifests name under `sources`. Where notices/KEY.txt exists, it is the
# source's own notice, and is copied into each licence file.

en_ewt:
  name: UD English EWT r2.16
  author: >-
    Natalia Silveira, Timothy Dozat, Christopher Manning, Sebastian Schuster and others
    (Silveira et al. 2014, "A Gold Standard Dependency Corpus for English")
  url: https://github.com/UniversalDependencies/UD_English-EWT
  license: CC BY-SA 4.0
en_wikipedia:
  name: English Wikipedia
  author: its contributors
  url: https://en.wikipedia.org
  license: CC BY-SA
oanc:
  name: Open American National Corpus
  author: the ANC project
  url: https://anc.org/data/oanc/
  license: free use
dialogue:
  name: Schema-Guided Dialogue
  author: Rastogi and others
  url: https://github.com/google-research-datasets/dstc8-schema-guided-dialogue
  license: CC BY-SA 4.0
reviews:
  name: Product reviews
  author: Bing Liu and others
  url: https://www.cs.uic.edu/~liub/FBS/sentiment-analysis.html
  license: CC BY 4.0
tatoeba:
  name: Tatoeba
  author: its contributors
  url: https://tatoeba.org
  license: CC BY 2.0 FR
ntrex:
  name: NTREX
  author: Federmann and others
  url: https://github.com/MicrosoftTranslator/NTREX
  license: CC BY-SA 4.0
roberta:
  name: FacebookAI/roberta-base
  author: Liu and others 2019
  url: https://github.com/facebookresearch/fairseq/tree/main/examples/roberta
  license: MIT
wordnet:
  name: WordNet 3.0
  author: Princeton University
  url: https://wordnet.princeton.edu
  license: WordNet 3.0 License
spacy_lookups:
  name: spacy-lookups-data
  author: ExplosionAI
  url: https://github.com/explosion/spacy-lookups-data
  license: MIT
en_core_web_trf:
  name: en_core_web_trf 3.8.0
  author: Explosion, who trained it on OntoNotes 5 by Weischedel and others
  url: https://spacy.io/models/en#en_core_web_trf
  license: MIT
en_core_web_lg:
  name: The word vectors, tokenizer rules and norms of en_core_web_lg 3.8.0
  author: Explosion
  url: https://spacy.io/models/en#en_core_web_lg
  license: MIT
xlm_roberta:
  name: FacebookAI/xlm-roberta-base
  author: Conneau and others 2020
  url: https://github.com/facebookresearch/fairseq/tree/main/examples/xlmr
  license: MIT
de_gsd:
  name: UD German GSD, commit 297fcf3
  author: Petrov, Seeker, McDonald, Nivre, Zeman, Boyd and Blaschke
  url: https://github.com/UniversalDependencies/UD_German-GSD
  license: CC BY-SA 4.0
es_gsd:
  name: UD Spanish GSD, commit 57c0456
  author: Ballesteros, Martínez Alonso, McDonald, Pascual, Silveira, Zeman and Nivre
  url: https://github.com/UniversalDependencies/UD_Spanish-GSD
  license: CC BY-SA 4.0
fr_sequoia:
  name: UD French Sequoia, commit f5b0496
  author: Candito, Seddah, Perrier and Guillaume
  url: https://github.com/UniversalDependencies/UD_French-Sequoia
  license: LGPL-LR
ja_gsd:
  name: UD Japanese GSD, in Megagon Labs' copy of July 2021
  author: Omura, Miyao and others
  url: https://github.com/UniversalDependencies/UD_Japanese-GSD
  license: CC BY-SA 4.0
ko_gsd:
  name: UD Korean GSD r2.10
  author: McDonald, Nivre, Zeman, Choi, Han, Hwang and Chun
  url: https://github.com/UniversalDependencies/UD_Korean-GSD
  license: CC BY-SA 4.0
pt_bosque:
  name: UD Portuguese Bosque
  author: Rademaker, Freitas, Bick, Chalub, Real, de Paiva and others
  url: https://github.com/UniversalDependencies/UD_Portuguese-Bosque
  license: CC BY-SA 4.0
ru_taiga:
  name: UD Russian Taiga, r2.7 and commit 3c64a05
  author: Lyashevskaya, Rudina, Vlasova and Zhuravleva
  url: https://github.com/UniversalDependencies/UD_Russian-Taiga
  license: CC BY-SA 4.0
ru_poetry:
  name: UD Russian Poetry, commit 72fe3ef
  author: Lyashevskaya, Vlasova and Sitchinava
  url: https://github.com/UniversalDependencies/UD_Russian-Poetry
  license: CC BY-SA 4.0
ru_gsd:
  name: UD Russian GSD, commit 5400f2f
  author: McDonald, Nikolaev and Lyashevskaya
  url: https://github.com/UniversalDependencies/UD_Russian-GSD
  license: CC BY-SA 4.0
zh_gsdsimp:
  name: UD Chinese GSDSimp r2.12
  author: Qi and Yasuoka, from GSD by Shen, McDonald, Zeman and Qi
  url: https://github.com/UniversalDependencies/UD_Chinese-GSDSimp
  license: CC BY-SA 4.0
de_wikipedia:
  name: German Wikipedia
  author: its contributors
  url: https://de.wikipedia.org
  license: CC BY-SA
es_wikipedia:
  name: Spanish Wikipedia
  author: its contributors
  url: https://es.wikipedia.org
  license: CC BY-SA
fr_wikipedia:
  name: French Wikipedia
  author: its contributors
  url: https://fr.wikipedia.org
  license: CC BY-SA
ja_wikipedia:
  name: Japanese Wikipedia
  author: its contributors
  url: https://ja.wikipedia.org
  license: CC BY-SA
ko_wikipedia:
  name: Korean Wikipedia
  author: its contributors
  url: https://ko.wikipedia.org
  license: CC BY-SA
ru_wikipedia:
  name: Russian Wikipedia
  author: its contributors
  url: https://ru.wikipedia.org
  license: CC BY-SA
zh_wikipedia:
  name: Chinese Wikipedia
  author: its contributors
  url: https://zh.wikipedia.org
  license: CC BY-SA
flores:
  name: FLORES-200
  author: Meta
  url: https://github.com/facebookresearch/flores
  license: CC BY-SA 4.0
xquad:
  name: XQuAD
  author: Artetxe and others
  url: https://github.com/google-deepmind/xquad
  license: CC BY-SA 4.0
mintaka:
  name: Mintaka
  author: Sen and others
  url: https://github.com/amazon-science/mintaka
  license: CC BY 4.0
tico19:
  name: TICO-19
  author: the Translation Initiative for COVID-19
  url: https://tico-19.github.io
  license: CC0
common_voice:
  name: Sentences of the Assemblée nationale and of Project Gutenberg
  author: the contributors to Common Voice, who prepared them
  url: https://commonvoice.mozilla.org
  license: CC0
machado:
  name: Portuguese prose
  author: Machado de Assis
  url: https://machado.mec.gov.br
  license: public domain
nerel:
  name: Russian Wikinews, as collected in NEREL
  author: its contributors, and Loukachevitch and others
  url: https://github.com/nerel-ds/NEREL
  license: CC BY, which is Wikinews's own licence; the collection states none
jaquad:
  name: JaQuAD
  author: Skelter Labs
  url: https://github.com/SkelterLabsInc/JaQuAD
  license: CC BY-SA 3.0
klue:
  name: KLUE
  author: Park and others
  url: https://github.com/KLUE-benchmark/KLUE
  license: CC BY-SA 4.0
cmrc2018:
  name: CMRC 2018
  author: Cui and others
  url: https://github.com/ymcui/cmrc2018
  license: CC BY-SA 4.0
jieba:
  name: The dictionary of jieba 0.42.1
  author: Sun Junyi
  url: https://github.com/fxsjy/jieba
  license: MIT
unidic:
  name: UniDic 2.1.2, as unidic-lite 1.0.8 has it
  author: The UniDic Consortium
  url: https://clrd.ninjal.ac.jp/unidic/
  license: BSD 3-Clause
es_ancora:
  name: UD Spanish AnCora, of which a part is from commit 642d3bc
  author: Martínez Alonso and Zeman
  url: https://github.com/UniversalDependencies/UD_Spanish-AnCora
  license: CC BY 4.0
es_coser:
  name: UD Spanish COSER, commit 01b43bd
  author: Bonilla
  url: https://github.com/UniversalDependencies/UD_Spanish-COSER
  license: CC BY-SA 4.0
fr_gsd:
  name: UD French GSD, commit 830e278
  author: de Marneffe, Guillaume, McDonald and others
  url: https://github.com/UniversalDependencies/UD_French-GSD
  license: CC BY-SA 4.0
fr_fqb:
  name: UD French FQB, commit d585d0f
  author: Seddah, Candito and Guillaume
  url: https://github.com/UniversalDependencies/UD_French-FQB
  license: LGPL-LR
fr_parisstories:
  name: UD French ParisStories, commit c549ab6
  author: Gerdes, Kahane and Mahamdi
  url: https://github.com/UniversalDependencies/UD_French-ParisStories
  license: CC BY-SA 4.0
ko_kaist:
  name: UD Korean Kaist
  author: Choi, Han, Hwang and Chun
  url: https://github.com/UniversalDependencies/UD_Korean-Kaist
  license: CC BY-SA 4.0
pt_porttinari:
  name: UD Portuguese Porttinari, commit 87a07e1
  author: Duran, Lopes, Nunes and Pardo
  url: https://github.com/UniversalDependencies/UD_Portuguese-Porttinari
  license: CC BY 4.0
sv_talbanken:
  name: UD Swedish Talbanken
  author: Nivre, Smith and Norrman
  url: https://github.com/UniversalDependencies/UD_Swedish-Talbanken
  license: CC BY-SA 4.0
germeval:
  name: GermEval 2014
  author: Benikova and others
  url: https://sites.google.com/site/germeval2014ner/
  license: CC BY 4.0
winer:
  name: WiNER
  author: Dupont
  url: https://github.com/YoannDupont/WiNER-fr
  license: CC BY 4.0
ja_entities:
  name: The entities of UD Japanese GSD
  author: Megagon Labs
  url: https://github.com/megagonlabs/UD_Japanese-GSD
  license: CC BY-SA 4.0
uner:
  name: Universal NER
  author: Mayhew and others
  url: https://www.universalner.org
  license: CC BY-SA 4.0
factrueval:
  name: factRuEval 2016
  author: Starostin and others
  url: https://github.com/dialogue-evaluation/factRuEval-2016
  license: MIT
simplemma:
  name: The dictionaries of simplemma 2.0.0
  author: Barbaresi, from Měchura's lemmatization lists, Wiktionary, FreeLing, spaCy's lookups, UniMorph and Wikinflection
  url: https://github.com/adbar/simplemma
  license: MIT, with Měchura's lists under the ODbL and Wiktionary's entries under CC BY-SA
lefff:
  name: Lefff 3.4
  author: Sagot and others
  url: https://almanach.inria.fr/software_and_resources/Alexina-en.html
  license: LGPL-LR
opencc:
  name: The table of characters of OpenCC 1.4.2
  author: Carbo Kuo and others
  url: https://github.com/BYVoid/OpenCC
  license: Apache 2.0
