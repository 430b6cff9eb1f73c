"""Makes a treebank's three files where its official training file cannot be had.

Of the file to split, every tenth block of 20 sentences becomes the dev set, and the rest is for
training. A sentence whose text recurs in a later set is left out.
"""

import argparse
from pathlib import Path

from spacy_depalgos.treebank.conllu import read_sentences, write_sentences
from spacy_depalgos.treebank.sentence import Sentence

BLOCK, EVERY = 20, 10


def cut(train: list[Sentence], split: list[Sentence], test: list[Sentence]) -> dict[str, list]:
    parts = {"test": test, "dev": [], "train": list(train)}
    for number, sentence in enumerate(split):
        parts["dev" if number // BLOCK % EVERY == EVERY - 1 else "train"].append(sentence)
    seen: set[str | None] = set()
    for name, sentences in parts.items():
        parts[name] = [sentence for sentence in sentences if sentence.text not in seen]
        seen.update(sentence.text for sentence in sentences if sentence.text)
    return parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", help="Writes NAME/NAME-ud-train.conllu and so on.")
    parser.add_argument("--split", type=Path, required=True)
    parser.add_argument("--test", type=Path, required=True)
    parser.add_argument("--train", type=Path, nargs="+", default=[], help="For training alone.")
    given = parser.parse_args()
    train = [sentence for file in given.train for sentence in read_sentences(file)]
    parts = cut(train, list(read_sentences(given.split)), list(read_sentences(given.test)))
    for part, sentences in parts.items():
        write_sentences(sentences, Path(given.name, f"{given.name}-ud-{part}.conllu"))


if __name__ == "__main__":
    main()
