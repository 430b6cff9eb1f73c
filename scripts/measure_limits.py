"""Time pipelines on extreme input under a 2 GB cap: a run without punctuation, and huge Docs."""

import argparse
import resource
import time
import warnings
from itertools import cycle, islice

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from spacy_depalgos.treebank.conllu import read_sentences

MEMORY_CAP = 2 << 30


def seconds(nlp: Language, doc: Doc) -> float:
    start = time.process_time()
    nlp(doc)
    return time.process_time() - start


def main() -> None:
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("treebank", help="a CoNLL-U file to take words from")
    cli.add_argument("models", nargs="+")
    options = cli.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    warnings.filterwarnings("ignore", message="Sentences of more than")
    forms = [word.form for item in read_sentences(options.treebank) for word in item.words]
    run = list(islice(cycle(filter(str.isalnum, forms)), 5000))
    print("| | 5,000-word sentence, s | µs a word, 10,000-word Doc | 100,000-word Doc |")
    print("|---|---:|---:|---:|")
    for model in options.models:
        nlp = spacy.load(model)
        long = seconds(nlp, Doc(nlp.vocab, words=run, sent_starts=[i == 0 for i in range(5000)]))
        # The same text ten times over, so that only the size of the Doc differs.
        text = list(islice(cycle(forms), 10_000))
        small, large = (seconds(nlp, Doc(nlp.vocab, words=text * times)) for times in (1, 10))
        print(f"| {model} | {long:.2f} | {small * 100:.1f} | {large * 10:.1f} |", flush=True)


if __name__ == "__main__":
    main()
