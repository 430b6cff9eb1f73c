"""A teacher with a PyTorch model, run on our 8-bit kernels. It needs the `transformer` extra."""

from pathlib import Path
from random import Random

import numpy as np
import pytest
import spacy
from spacy.language import Language
from support import ROOT
from thinc.api import PyTorchWrapper

from spacy_depalgos._training.distilling import quantizing
from spacy_depalgos._training.distilling.labelling import LabelText, Teacher
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos._training.recipe.student_plans import plan_for

WIDTH = 64


class Encoder:
    """As in a transformer, a few of a layer's inputs are far larger than the rest."""

    def __init__(self):
        import torch

        torch.manual_seed(0)
        layers = torch.nn.Linear(WIDTH, WIDTH), torch.nn.GELU(), torch.nn.Linear(WIDTH, 16)
        self.model, self.batches = PyTorchWrapper(torch.nn.Sequential(*layers)), []

    def __call__(self, doc):
        vectors = np.array([np.random.default_rng(t.orth).normal(size=WIDTH) for t in doc], "f")
        vectors[:, 0] += 200
        doc.tensor = self.model.predict(vectors)
        return doc

    def pipe(self, docs, batch_size):
        for batch in spacy.util.minibatch(docs, batch_size):
            self.batches.append(list(map(len, batch)))
            yield from map(self, batch)


Language.factory("stand_in_transformer", func=lambda nlp, name: Encoder())


@pytest.fixture
def folder(tmp_path, monkeypatch):
    pytest.importorskip("torch", exc_type=ImportError)
    monkeypatch.setattr(quantizing, "_TRANSFORMER", "stand_in_transformer")
    nlp = spacy.blank("en")
    nlp.add_pipe("stand_in_transformer", "transformer")
    nlp.to_disk(tmp_path / "teacher")
    return tmp_path / "teacher"


def test_it_gives_nearly_the_teacher_s_values_in_order_and_pads_little(folder, tmp_path):
    random, sample = Random(0), tmp_path / "sample.txt"
    texts = [" ".join(f"w{random.randrange(100, 999)}" for _ in range(n)) for n in range(1, 41)]
    random.shuffle(texts)
    sample.write_text("\n".join(texts[:20]), "utf-8")
    teacher, output = Teacher(str(folder), folder), tmp_path / "quantized"
    quantizing.QuantizeTeacher(output=output, teacher=teacher, texts=sample).run()
    nlp = spacy.load(output)
    docs = list(nlp.pipe(texts))
    assert [doc.text for doc in docs] == texts
    ours, exact = (
        np.vstack([d.tensor for d in some]) for some in (docs, spacy.load(folder).pipe(texts))
    )
    assert 1e-3 < np.abs(ours - exact).mean() / exact.std(axis=0).mean() < 0.05
    assert np.array_equal(nlp(texts[0]).tensor, docs[0].tensor)
    batches = nlp.pipeline[0][1]._teacher.get_pipe("transformer").batches
    assert max(max(lengths) - min(lengths) for lengths in batches) == 3


def test_only_a_local_teacher_with_a_transformer_is_quantized(folder):
    def labeller(**variables):
        given = {"treebank": "demo", "data_dir": str(ROOT / "assets"), "raw_dir": "texts"}
        plan = plan_for(Project(**given, **variables))
        plan.labelled()
        return next(Path(s.teacher.name).name for s in plan.recipe if isinstance(s, LabelText))

    assert labeller(teacher=str(folder)) == "quantized_teacher"
    assert labeller(teacher=str(folder), scheduler="cluster:8786") == "teacher"
    assert labeller(teacher="en_neural") == "en_neural"
