"""The teacher's path, on a small model that is downloaded. It needs the `transformer` extra."""

import importlib.util
import io
import pickle

import numpy as np
import pytest
import spacy
import srsly
from small_parsers import SMALL_NEURAL
from spacy.util import fix_random_seed, minibatch
from support import ROOT, TEXTS, arcs, assert_trees, demo_examples, one_sentence
from thinc.api import Config

from spacy_depalgos._network.optimizers.shampoo import create_shampoo
from spacy_depalgos._training.distilling.word_vectors import give_word_vectors, write_word_vectors
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos._training.recipe.project_files import write_project
from spacy_depalgos._training.recipe.workflow import run_all

pytestmark = pytest.mark.skipif(
    importlib.util.find_spec("transformers") is None, reason="needs the transformer extra"
)
ENCODER = {
    "@architectures": "spacy_depalgos.PretrainedEncoder.v1",
    "name": "sentence-transformers/all-MiniLM-L6-v2",
    "depth": 2,
    "frozen_depth": 1,
}


def encoder_of(nlp):
    return nlp.get_pipe("parser").model.get_ref("tok2vec").shims[0]


@pytest.fixture(scope="module")
def teacher():
    pytest.importorskip("torch", exc_type=ImportError)
    fix_random_seed(0)
    nlp = spacy.blank("en")
    model = {**SMALL_NEURAL, "lstm_depth": 1, "tok2vec": ENCODER}
    nlp.add_pipe("depalgos_neural", "parser", config={"model": model, "max_length": 400})
    examples, optimizer = demo_examples(nlp), create_shampoo(0.01)
    nlp.initialize(lambda: examples)
    before = encoder_of(nlp).to_bytes()
    for _ in range(8):
        for batch in minibatch(examples, 3):
            nlp.update(batch, sgd=optimizer)
    assert encoder_of(nlp).to_bytes() != before
    return nlp


def test_it_learns_tags_and_trees(teacher):
    scores = teacher.evaluate(demo_examples(teacher, "dev"))
    assert scores["dep_uas"] > 0.6 and scores["pos_acc"] > 0.7


def test_it_is_saved_whole(teacher, tmp_path):
    teacher.to_disk(tmp_path)
    nowhere = {"components.parser.model.tok2vec.name": str(tmp_path / "no-such-model")}
    loaded = spacy.load(tmp_path, config=nowhere)
    assert list(map(arcs, loaded.pipe(TEXTS))) == list(map(arcs, teacher.pipe(TEXTS)))


def test_a_sentence_longer_than_the_window(teacher):
    words = ["unforgettableness", "[SEP]", "\u200b"] * 130
    assert len(encoder_of(teacher)._cut(words)) > 1
    assert_trees(teacher(one_sentence(teacher, words)))


def test_sentences_that_share_a_row_do_not_see_each_other(teacher):
    first, second = ["The", " cat"], ["We", " left", " early"]
    alone, _ = encoder_of(teacher)([first], False)
    together, _ = encoder_of(teacher)([first, second], False)
    np.testing.assert_allclose(together[:2], alone, atol=0.01)


def test_the_teacher_s_vectors_guide_a_student(teacher, tmp_path):
    teacher.to_disk(tmp_path / "teacher")
    words = ["Tuesday", "Wednesday", "whisper", "of", "purple", "seventeen", "pond"]
    (tmp_path / "raw.txt").write_text(f"{' '.join(words)}.\n" * 3)
    write_word_vectors(str(tmp_path / "teacher"), tmp_path / "raw.txt", tmp_path / "vectors")
    student = spacy.blank("en")
    parser = student.add_pipe("depalgos_neural", config={"model": SMALL_NEURAL})
    student.initialize(lambda: demo_examples(student))
    give_word_vectors(student, tmp_path / "vectors")
    guides = {guide.attrs["kind"] for guide in parser.model.get_ref("tok2vec").layers}
    assert guides == {"form", "prefix", "suffix"}
    tables = srsly.msgpack_loads((tmp_path / "vectors").read_bytes())
    assert "day" in tables["suffix"][0]
    vectors = dict(zip(*tables["form"]))
    distances = [np.linalg.norm(vectors[word] - vectors[words[0]]) for word in words[1:]]
    assert distances[0] < 0.7 * min(distances[1:])


@pytest.fixture(scope="module")
def frozen():
    pytest.importorskip("torch", exc_type=ImportError)
    fix_random_seed(0)
    nlp = spacy.blank("en")
    tok2vec = {"@architectures": "spacy_depalgos.FrozenEncoder.v1", "width": 32}
    tok2vec |= {"name": ENCODER["name"], "depth": 2}
    model = {**SMALL_NEURAL, "lstm_depth": 1, "tok2vec": tok2vec}
    nlp.add_pipe("depalgos_neural", "parser", config={"model": model})
    examples, optimizer = demo_examples(nlp), create_shampoo(0.01)
    nlp.initialize(lambda: examples)
    for _ in range(8):
        for batch in minibatch(examples, 3):
            nlp.update(batch, sgd=optimizer)
    return nlp


def test_a_frozen_encoder_teaches_and_is_saved_without_its_weights(frozen, tmp_path):
    scores = frozen.evaluate(demo_examples(frozen, "dev"))
    assert scores["dep_uas"] > 0.6 and scores["pos_acc"] > 0.7
    frozen.to_disk(tmp_path)
    assert (tmp_path / "parser" / "model").stat().st_size < 1_000_000
    assert list(map(arcs, spacy.load(tmp_path).pipe(TEXTS))) == list(map(arcs, frozen.pipe(TEXTS)))
    before, after = (
        nlp.get_pipe("parser").nbest(nlp(TEXTS[0])[:5], 1)[0].score
        for nlp in (frozen, spacy.load(tmp_path))
    )
    assert before == after


def test_a_frozen_encoder_reads_a_training_sentence_once(frozen, monkeypatch):
    encoder = frozen.get_pipe("parser").model.get_ref("tok2vec").layers[0].shims[0]
    first, _ = encoder([[" We", " left"], [" Go"]], True)
    monkeypatch.setattr(encoder, "_predict", None)
    np.testing.assert_array_equal(encoder([[" Go"], [" We", " left"]], True)[0], first[[2, 0, 1]])


def test_a_frozen_encoder_refuses_other_weights(frozen):
    encoder = frozen.get_pipe("parser").model.get_ref("tok2vec").layers[0].shims[0]
    with pytest.raises(ValueError, match="not the one that it was trained on"):
        type(encoder)(1).from_bytes(encoder.to_bytes())


def test_8_bits_stay_close_to_16_and_are_saved(teacher):
    sentences = [[f" {token.text}" for token in doc] for doc in teacher.pipe(TEXTS) if len(doc)]
    encoder = pickle.loads(pickle.dumps(encoder_of(teacher)))
    exact, _ = encoder(sentences, False)
    encoder.fit(sentences, 8)
    rounded, _ = encoder(sentences, False)
    assert 0.005 < (rounded - exact).std() / exact.std() < 0.1
    loaded = type(encoder)(2, 1, 0.1).from_bytes(encoder.to_bytes())
    np.testing.assert_array_equal(loaded(sentences, False)[0], rounded)


TINY = {"hidden_size": 32, "num_hidden_layers": 4, "num_attention_heads": 2}
TINY |= {"intermediate_size": 48, "pad_token_id": 1, "initializer_range": 0.2}
JAPANESE = [" 私", "は", "毎朝", "新聞", "を", "読ん", "で", "い", "ます", "。"]


def tiny_encoder(folder, family, tokenizer, **settings):
    """Random weights behind a real tokenizer, which is a small download."""
    torch = pytest.importorskip("torch", exc_type=ImportError)
    from transformers import AutoConfig, AutoModel, AutoTokenizer

    from spacy_depalgos._network.encoders.torch_encoder import TorchEncoder

    torch.manual_seed(0)
    tokenizer = AutoTokenizer.from_pretrained(tokenizer)
    tokenizer.save_pretrained(folder)
    config = AutoConfig.for_model(family, vocab_size=len(tokenizer), **TINY, **settings)
    AutoModel.from_config(config).save_pretrained(folder)
    encoder = TorchEncoder(3, 1, 0.1)
    encoder.download(str(folder))
    return encoder


@pytest.fixture(scope="module")
def xlm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("xlm")
    return tiny_encoder(folder, "xlm-roberta", "FacebookAI/xlm-roberta-base")


def pieces_of(encoder, words):
    return [piece for window in encoder._cut(words) for piece in window.ids]


def test_words_have_the_pieces_of_running_text(xlm):
    running = xlm._tokenizer.encode("".join(JAPANESE), add_special_tokens=False).ids
    assert pieces_of(xlm, JAPANESE) == running


def test_words_within_one_piece_have_vectors_of_their_own(xlm):
    assert xlm._cut(JAPANESE)[0].sharing()
    vectors, _ = xlm([JAPANESE * 70], False)
    assert len(vectors) == 700 and np.abs(np.diff(vectors, axis=0)).max(axis=1).min() > 0.01


def test_an_encoder_of_release_2_still_splits_each_word_alone(xlm):
    saved = srsly.msgpack_loads(xlm.to_bytes())
    del saved["reads_running_text"]
    stored = type(xlm)(3, 1, 0.1).from_bytes(srsly.msgpack_dumps(saved))
    alone = [xlm._tokenizer.encode(word, add_special_tokens=False).ids for word in JAPANESE]
    for encoder in (stored, type(xlm)(3, 1, 0.1).from_bytes(stored.to_bytes())):
        assert pieces_of(encoder, JAPANESE) == [piece for word in alone for piece in word]


def test_text_never_becomes_a_special_token(xlm, teacher):
    words = [" </s>", " a", "<s>", " <", "mask", ">", " <pad>", " [SEP]", "[CLS]"]
    for encoder in (xlm, pickle.loads(pickle.dumps(encoder_of(teacher)))):
        special = encoder._tokenizer.get_added_tokens_decoder()
        assert not special.keys() & pieces_of(encoder, words)


def test_an_encoder_without_a_fast_tokenizer_is_refused(xlm, tmp_path):
    srsly.write_json(tmp_path / "config.json", {"model_type": "bert"})
    settings = {"tokenizer_class": "BertJapaneseTokenizer", "word_tokenizer_type": "basic"}
    srsly.write_json(tmp_path / "tokenizer_config.json", settings)
    (tmp_path / "vocab.txt").write_text("[PAD]\n[UNK]\n[CLS]\n[SEP]\n[MASK]\na\n")
    with pytest.raises(ValueError, match="needs a fast tokenizer"):
        type(xlm)(3, 1, 0.1).download(str(tmp_path))


def test_modernbert_gives_what_its_own_forward_pass_does_and_learns(tmp_path):
    import torch
    import transformers

    if not hasattr(transformers, "ModernBertModel"):
        pytest.skip("needs transformers 4.48")
    encoder = tiny_encoder(tmp_path, "modernbert", ENCODER["name"], local_attention=4)
    sentences = [[" the", " old", " cat", " sat", " on", " a", " red", " mat"], [" we", " left"]]
    vectors, backprop = encoder(sentences, True)
    ids = [encoder._tokenizer.encode("".join(words)).ids for words in sentences]
    own = [encoder._model(torch.tensor([row]))[0][0, 1:-1].detach() for row in ids]
    np.testing.assert_allclose(vectors, torch.cat(own), atol=0.1 if has_bfloat16() else 1e-3)
    backprop(vectors)
    encoder.finish_update(create_shampoo(0.1))
    loaded = type(encoder)(3, 1, 0.1).from_bytes(encoder.to_bytes())
    np.testing.assert_array_equal(loaded(sentences, False)[0], encoder(sentences, False)[0])
    assert np.abs(loaded(sentences, False)[0] - vectors).max() > 0.1


def has_bfloat16():
    return importlib.import_module("spacy_depalgos._network.encoders.torch_linear")._HAS_BFLOAT16


def test_sentences_come_back_in_their_order_also_in_bfloat16(teacher, monkeypatch):
    words = [" we", " left", " early", " and", " the", " cat", " slept"] * 9
    sentences = [words[start : start + 2 + start * 7 % 5] for start in range(50)] + [words[:40]]
    found = []
    for rounds in (False, True):
        monkeypatch.setattr("spacy_depalgos._network.encoders.torch_linear._HAS_BFLOAT16", rounds)
        encoder = pickle.loads(pickle.dumps(encoder_of(teacher)))
        found.append(encoder(sentences, False)[0])
        alone = np.concatenate([encoder([sentence], False)[0] for sentence in sentences])
        np.testing.assert_allclose(found[-1], alone, atol=0.1)
    assert 0 < np.abs(found[0] - found[1]).max() < 0.2


def test_the_workflow_trains_a_frozen_teacher_on_related_treebanks_and_then_its_student(tmp_path):
    write_project(tmp_path)
    texts = (example.text for example in demo_examples(spacy.blank("en")))
    (tmp_path / "raw.txt").write_text("\n".join(texts), "utf-8")
    project = Project(
        algorithm="neural",
        treebank="demo",
        data_dir=str(ROOT / "assets"),
        raw_dir=str(tmp_path / "raw.txt"),
        teacher="teacher_frozen",
        encoder=ENCODER["name"],
        related=[str(ROOT / "assets" / "demo-ud-dev.conllu")],
        encoder_depth=2,
        distilling={"passes": 1},
        folder=tmp_path,
    )
    run_all(project)
    assert any(project.corpus_folder("related").iterdir())
    taught_by = spacy.load(project.pipeline("teacher_frozen"))
    assert taught_by.get_pipe_config("parser")["model"]["tok2vec"]["depth"] == 2
    student = spacy.load(project.pipeline("neural"))
    assert student.evaluate(demo_examples(student, "dev"))["dep_uas"] > 0.6


def write_curated_pipeline(folder, weights):
    """The files that spacy-curated-transformers saves, for the lowest layer of a BERT."""
    import torch

    layers = {
        "mha.input": [f"attention.self.{part}" for part in ("query", "key", "value")],
        "mha.output": ["attention.output.dense"],
        "attn_output_layernorm": ["attention.output.LayerNorm"],
        "ffn.intermediate": ["intermediate.dense"],
        "ffn.output": ["output.dense"],
        "ffn_output_layernorm": ["output.LayerNorm"],
    }
    state = {
        f"layers.0.{name}.{kind}": torch.cat(
            [weights[f"encoder.layer.0.{p}.{kind}"] for p in parts]
        )
        for name, parts in layers.items()
        for kind in ("weight", "bias")
    }
    for name in filter(lambda name: name.startswith("embeddings"), weights):
        state[name.replace(".", ".inner.", 1).replace("LayerNorm", "layer_norm")] = weights[name]
    torch.save({f"curated_encoder.{k}": v for k, v in state.items()}, saved := io.BytesIO())
    (folder / "transformer").mkdir()
    shim = srsly.msgpack_dumps({"config": {}, "state": saved.getvalue()})
    srsly.write_msgpack(folder / "transformer" / "model", {"shims": [[], [shim]]})
    model = {"@architectures": "spacy-curated-transformers.RobertaTransformer.v1"}
    loader = {"encoder_loader": {"name": ENCODER["name"]}}
    sections = {
        "components": {"transformer": {"model": model}},
        "initialize": {"components": {"transformer": loader}},
    }
    Config(sections).to_disk(folder / "config.cfg")


def test_the_encoder_of_a_spacy_pipeline_has_that_pipelines_weights(tmp_path):
    from spacy_depalgos._network.encoders.frozen_encoder import FrozenEncoder

    base, encoder = FrozenEncoder(1), FrozenEncoder(1)
    base.download(ENCODER["name"])
    tuned = {name: values + 0.5 for name, values in base._model.state_dict().items()}
    write_curated_pipeline(tmp_path, tuned)
    encoder.download(str(tmp_path))
    assert all(values.equal(tuned[name]) for name, values in encoder._model.state_dict().items())
    with pytest.raises(ValueError, match="en_neural cannot be an encoder"):
        encoder.download("en_neural")
    with pytest.raises(ValueError, match="spacy download xx_core_web_trf"):
        encoder.download("xx_core_web_trf")


def test_a_model_from_the_hub_runs_no_code_of_its_own_and_its_revision_is_kept(
    teacher, monkeypatch
):
    [described] = teacher.meta["encoders"]["parser"]
    assert described["name"] == ENCODER["name"] and len(described["revision"]) == 40
    shim, calls = pickle.loads(pickle.dumps(encoder_of(teacher))), []
    assert shim.from_bytes(shim.to_bytes()).revision == described["revision"]
    for name in ("AutoConfig", "AutoTokenizer", "AutoModel"):
        loader = getattr(importlib.import_module("transformers"), name)

        def load(*arguments, load=loader.from_pretrained, **options):
            calls.append(options.get("trust_remote_code"))
            return load(*arguments, **options)

        monkeypatch.setattr(loader, "from_pretrained", load)
    shim.download(ENCODER["name"])
    assert calls and set(calls) == {False}


def test_every_tensor_follows_the_encoder_to_its_device(monkeypatch):
    """PyTorch's "meta" device holds no values, but refuses to mix with the CPU as a GPU does."""
    module = importlib.import_module("spacy_depalgos._network.encoders.torch_encoder")
    monkeypatch.setattr(module, "encoder_device", lambda: "meta")
    encoder = module.TorchEncoder(2, 1, 0.1)
    encoder.download(ENCODER["name"])
    windows = encoder._cut([" The", " unbelievable", " cat", "s", " can", "not"])
    assert windows[0].sharing()
    vectors = encoder._encode(windows, [(0, 0)])
    vectors.backward(encoder._tensor(np.ones(vectors.shape, "float32")))
    weights = [weight for weight in encoder._model.parameters() if weight.requires_grad]
    assert vectors.shape == (6, encoder.width) and all(weight.grad.is_meta for weight in weights)


def write_clauses(path, label, parity):
    """Both parities have each noun and each verb, so only a treebank's vector tells the label."""
    nouns = "dog cat bird fox cow boy girl man cook nurse goat frog duck wolf bear king"
    verbs = "barked slept ran fell sang won lost ate came left swam sat hid smiled cried"
    rows = "1 The the DET DT _ 2 {2} _ _\n2 {0} {0} NOUN NN _ 3 nsubj _ _\n"
    rows += "3 {1} {1} VERB VBD _ 0 root _ SpaceAfter=No\n4 . . PUNCT . _ 3 punct _ _\n\n"
    halves = verbs.split()[parity::2], verbs.split()[1 - parity :: 2]
    pairs = ((noun, verb) for i, noun in enumerate(nouns.split()) for verb in halves[i % 2])
    path.write_text("".join(rows.format(*p, label) for p in pairs).replace(" ", "\t"), "utf-8")


def test_a_shared_teacher_gives_a_student_entities_in_its_own_conventions(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_project(tmp_path)
    write_clauses(tmp_path / "own-ud-train.conllu", "det", 0)
    write_clauses(tmp_path / "other-ud-train.conllu", "clf", 1)
    names = ["Ann", "Bob", "Carl", "Dora", "Eve", "Fred", "Gina", "Hugo"]
    records = [{"text": f"{name} left.", "entities": [[0, len(name), "PER"]]} for name in names]
    srsly.write_jsonl("names.jsonl", records)
    texts = [example.text for example in demo_examples(spacy.blank("en"), "dev")]
    (tmp_path / "raw.txt").write_text("\n".join([*texts, "Ivan left."]), "utf-8")
    demo, scheme = str(ROOT / "assets"), {"types": {"PER": ["PERSON"]}}
    corpora = [
        {"name": "other-ud-train.conllu", "words": 600},
        {"name": "own-ud-train.conllu", "words": 600, "follows": "demo"},
        {"name": demo, "words": 600, "follows": "demo"},
        {
            "name": "names.jsonl",
            "words": 99,
            "follows": "demo",
            "scheme": scheme,
            "tokenizer": "en",
        },
    ]
    encoder = "components.parser.model.tok2vec.tok2vec"
    overrides = {f"{encoder}.name": ENCODER["name"], f"{encoder}.depth": 2}
    overrides["training.max_steps"] = 2400
    srsly.write_yaml(
        "shared.yml", {"config": "teacher_frozen", "corpora": corpora, "overrides": overrides}
    )
    project = Project(
        algorithm="neural",
        treebank="demo",
        data_dir=demo,
        raw_dir="raw.txt",
        teacher="shared.yml",
        start="en_neural",
        distilling={"passes": 8, "finishing_epochs": 0},
        algorithm_bytes=0,
    )
    run_all(project)
    shared = "training/shared/teacher_frozen/model-best"
    for treebank, label in (("demo", "det"), ("other-ud-train.conllu", "clf")):
        teacher = spacy.load(shared, config={"components.parser.model.tok2vec.default": treebank})
        for text in ("The dog barked.", "The dog slept.", "The cat barked.", "The cat slept."):
            assert teacher(text)[0].dep_ == label
    student = spacy.load(project.pipeline("neural"))
    assert [(span.text, span.label_) for span in student("Bob left.").ents] == [("Bob", "PERSON")]
