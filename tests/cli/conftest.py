import io
import subprocess
import sys
from typing import NamedTuple

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_depalgos.cli import main


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capfd, monkeypatch, tmp_path):
    """Run `python -m spacy_depalgos ...` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Finished(stopped.value.code, *capfd.readouterr())

    return command


@pytest.fixture(scope="session")
def stock_pipeline(tmp_path_factory):
    """spaCy's own morphologizer and parser, tiny and untrained: the commands must take any."""
    spacy.util.fix_random_seed(0)
    encoder = {"width": 8, "depth": 1, "embed_size": 50}
    nlp = spacy.blank("xx")
    nlp.add_pipe("sentencizer")
    embed = {"@architectures": "spacy.HashEmbedCNN.v2", "window_size": 1, "maxout_pieces": 2}
    embed |= {"subword_features": False, "pretrained_vectors": None, **encoder}
    nlp.add_pipe("morphologizer", config={"model": {"tok2vec": embed}})
    nlp.add_pipe("parser", config={"min_action_freq": 1, "model": {"tok2vec": embed}})
    gold = Doc(
        nlp.vocab,
        words=["One", "dog", "ate", "it"],
        pos=["NUM", "NOUN", "VERB", "PRON"],
        morphs=["Number=Sing|NumType=Card", "Number=Sing", "", ""],
        heads=[1, 2, 2, 2],
        deps=["nummod", "nsubj", "ROOT", "obj"],
    )
    nlp.initialize(lambda: [Example(nlp.make_doc(gold.text), gold)])
    path = tmp_path_factory.mktemp("stock")
    nlp.to_disk(path)
    return path


@pytest.fixture
def udvalidate():
    pytest.importorskip("udtools")

    def udvalidate(path):
        script = "import sys, udtools.cli; sys.exit(udtools.cli.main())"
        arguments = [sys.executable, "-c", script, "--lang", "ud", "--level", "2", str(path)]
        result = subprocess.run(arguments, capture_output=True, text=True)
        assert result.returncode == 0 and "PASSED" in result.stderr + result.stdout, result.stderr

    return udvalidate
