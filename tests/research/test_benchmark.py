import pytest
import srsly
from support import ROOT, TEXTS, trained

from spacy_depalgos._evaluation.systems import System, evaluate_systems
from spacy_depalgos._research.benchmark import run
from spacy_depalgos._training.recipe.project import Project


@pytest.mark.slow
def test_it_reports_raw_text_beside_gold_words(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(run, "ROUNDS", 1)
    (tmp_path / "text.txt").write_text("\n".join(TEXTS), "utf-8")
    project = Project(
        treebank="demo",
        data_dir=str(ROOT / "assets"),
        raw_dir=str(tmp_path / "text.txt"),
        folder=tmp_path,
    )
    project.pipeline("swap").mkdir(parents=True)
    trained("swap").to_disk(project.pipeline("swap"))
    run.benchmark(project, "swap", "none", "none")
    row = srsly.read_json(project.metrics("benchmark.json"))["systems"]["swap"]
    for key, raw in (("las", False), ("raw_las", True)):
        [result] = evaluate_systems(
            project.source("test"), [System(str(project.pipeline("swap")))], raw=raw
        )
        assert row[key] == pytest.approx(result.scores()["las"])
    assert row["command_words_per_second_range"] == [row["command_words_per_second"]] * 2
    assert f"| swap | {row['raw_las']:.2f} |" in capsys.readouterr().out
