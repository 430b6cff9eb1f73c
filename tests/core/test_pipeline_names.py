import pytest
import spacy

import spacy_depalgos
from spacy_depalgos._catalog.ready import find_folder


def test_a_ready_pipeline_opens_by_its_path():
    assert spacy.load(spacy_depalgos.path("en"))("Dogs bark.")[0].dep_ == "nsubj"
    with pytest.raises(ValueError, match="only for .*en_neural"):
        spacy_depalgos.path("../bundled/en")


def test_a_command_prefers_a_folder_of_the_same_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "en").mkdir()
    assert find_folder("en") == spacy_depalgos.path("en")
    (tmp_path / "en" / "config.cfg").touch()
    assert find_folder("en").resolve() == (tmp_path / "en").resolve()
    assert find_folder("no_such_pipeline") is None
