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
