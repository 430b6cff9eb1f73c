"""spaCy's own commands and methods, on a linear, a neural and an ensemble pipeline."""

import pytest
import spacy
import tiny_entities
import tiny_language
from spacy.cli import app
from spacy.cli.train import train
from spacy.tokens import DocBin
from spacy.training import Example
from spacy.util import fix_random_seed
from support import ROOT, TEXTS, arcs, demo_examples, reconfigured, trained
from typer.testing import CliRunner

KINDS = ["swap", "neural", "ensemble"]
DEMO = ROOT / "assets" / "demo-ud-dev.conllu"
# The others source a pipeline of the user's, need an extra, or are not whole configs.
WHOLE = {path.stem for path in ROOT.glob("configs/*.cfg")}
WHOLE -= {"stock_pipeline", "biaffine_transformer", "teacher", "teacher_frozen", "tokenizer"}


def spacy_command(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    for key in KINDS:
        trained(key).to_disk(folder / key)
    DocBin(docs=[e.reference for e in demo_examples(trained("swap"), "dev")]).to_disk(
        folder / "dev.spacy"
    )
    return folder


def config_and_paths(kind, saved):
    paths = {"dev": DEMO, "tagger": saved / "swap"}
    if kind == "ensemble":
        # A folder for each, because spaCy loads a source once.
        for name in ("biaffine", "swap_beam", "stepback", "topdown"):
            paths[name] = saved / name
            trained("swap").to_disk(saved / name)
    else:
        paths["gold" if kind == "neural" else "train"] = DEMO
    return ROOT / f"configs/{kind}.cfg", [f"--paths.{key}={path}" for key, path in paths.items()]


@pytest.mark.parametrize("name", sorted(WHOLE))
def test_every_config_is_complete(name, saved):
    config = spacy.util.load_config(ROOT / f"configs/{name}.cfg")
    sources = [key for key, value in config["paths"].items() if value == "spacy_depalgos"]
    paths = [f"--paths.{key}={saved / 'swap'}" for key in sources]
    assert "Config is valid" in spacy_command(
        "debug", "config", ROOT / f"configs/{name}.cfg", *paths
    )


@pytest.mark.parametrize("kind", KINDS)
def test_fill_config(kind, tmp_path):
    spacy_command("init", "fill-config", ROOT / f"configs/{kind}.cfg", tmp_path / "filled.cfg")
    assert spacy.util.load_config(tmp_path / "filled.cfg")["components"]["parser"]["max_length"]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", KINDS)
def test_debug_model_and_data(kind, saved):
    config, paths = config_and_paths(kind, saved)
    assert "looks good" in spacy_command("debug", "model", config, "parser", *paths)
    # It ends with status 1 whatever the parser, since the demo has too few sentences.
    result = CliRunner().invoke(app, ["debug", "data", str(config), *paths], catch_exceptions=False)
    assert "Dependency Parsing" in result.output and "Summary" in result.output


@pytest.mark.parametrize("kind", KINDS)
def test_evaluate_draws_trees(kind, saved, tmp_path):
    out = spacy_command("evaluate", saved / kind, saved / "dev.spacy", "--displacy-path", tmp_path)
    assert "LAS" in out and "displacy-arrow" in (tmp_path / "parses.html").read_text()
    assert trained(kind).pipe_factories["parser"] not in ("parser", "tagger")


@pytest.mark.parametrize("kind", KINDS)
def test_apply_and_benchmark(kind, saved, tmp_path):
    spacy_command("apply", saved / kind, saved / "dev.spacy", tmp_path / "out.spacy")
    docs = DocBin().from_disk(tmp_path / "out.spacy").get_docs(spacy.blank("en").vocab)
    assert next(docs).has_annotation("DEP")
    options = ["--batches", 30, "--warmup", 0, "--batch-size", 1]
    assert "words/s" in spacy_command(
        "benchmark", "speed", saved / kind, saved / "dev.spacy", *options
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_language_api(kind):
    nlp, expected = reconfigured(kind), arcs(trained(kind)(TEXTS[0]))
    nlp.resume_training()
    with nlp.use_params({(-1, "W"): None}):
        assert arcs(nlp(TEXTS[0])) == expected
    with nlp.memory_zone():
        assert arcs(nlp(TEXTS[0] + " Zebras zigzag."))[: len(expected)] == expected
    assert nlp("Zebras zigzag.")[0].text == "Zebras"
    [(doc, context)] = nlp.pipe([(TEXTS[0], 7)], as_tuples=True)
    assert (arcs(doc), context) == (expected, 7)
    assert nlp.analyze_pipes()["problems"]["parser"] == [] and "det" in nlp.pipe_labels["parser"]
    assert "dep_las" in nlp.evaluate(demo_examples(nlp, "dev"), per_component=True)["parser"]
    nlp.rename_pipe("parser", "trees")
    assert arcs(nlp(TEXTS[0])) == expected


def test_evaluate_and_debug_data_see_our_entities(tmp_path):
    nlp, data = tiny_entities.pipeline(), tmp_path / "dev.spacy"
    nlp.to_disk(tmp_path / "model")
    DocBin(docs=[example.reference for example in tiny_entities.examples(nlp)]).to_disk(data)
    spacy_command("evaluate", tmp_path / "model", data, "--displacy-path", tmp_path)
    assert "PERSON" in (tmp_path / "entities.html").read_text()
    arguments = ["debug", "data", tmp_path / "model/config.cfg", "--paths.train", data]
    result = CliRunner().invoke(app, list(map(str, [*arguments, "--paths.dev", data])))
    assert "Named Entity Recognition" in result.output and "Summary" in result.output


@pytest.mark.parametrize("kind", ["tagger", "neural"])
def test_the_log_has_no_column_for_tags_that_the_treebank_lacks(kind, saved, tmp_path, capfd):
    (data := tmp_path / "a.conllu").write_text(tiny_language.conllu(10), encoding="utf-8")
    paths = {"gold": data, "tagger": saved / "swap"} if kind == "neural" else {"train": data}
    settings = {f"paths.{key}": str(path) for key, path in {**paths, "dev": data}.items()}
    train(ROOT / f"configs/{kind}.cfg", overrides={**settings, "training.max_steps": 1})
    log = capfd.readouterr().out
    assert "POS_ACC" in log and "TAG_ACC" not in log


@pytest.mark.parametrize("kind", KINDS)
def test_rehearsing_holds_back_forgetting(kind):
    def kept_labels(rehearses):
        fix_random_seed(0)
        nlp = reconfigured(kind)
        optimizer, new = nlp.resume_training(), demo_examples(nlp, "dev")[:1]
        for token in new[0].reference:
            token.dep_ = token.dep_.replace("det", "article")
        for _ in range(25):
            nlp.update(new, sgd=optimizer)
            if rehearses:
                raw = [Example.from_dict(nlp.make_doc(text), {}) for text in texts]
                assert set(nlp.rehearse(raw, sgd=optimizer)) == set(nlp.pipe_names)
        return sum(token.dep_ == "det" for doc in nlp.pipe(texts) for token in doc)

    texts = [example.text for example in demo_examples(trained(kind), "test")]
    before = sum(token.dep_ == "det" for doc in trained(kind).pipe(texts) for token in doc)
    assert kept_labels(False) < 0.6 * before and kept_labels(True) > 0.8 * before
