"""What a shell or the system does elsewhere, and a command must do for itself on Windows."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="is about Windows")
COMMAND = [sys.executable, "-m", "spacy_depalgos"]
SENTENCE = "1\t{}\t_\t_\t_\t_\t0\troot\t_\t_\n\n"


def test_wildcards_are_expanded_and_output_is_utf_8_with_plain_line_ends(tmp_path):
    for name, word in (("a.txt", "Zoë"), ("東京.txt", "東京")):
        (tmp_path / name).write_text(f"{word}\n", "utf-8")
    written = subprocess.check_output([*COMMAND, "parse", "*.txt"], cwd=tmp_path)
    assert b"\r" not in written
    assert all(f"# text = {word}\n".encode() in written for word in ("Zoë", "東京"))


def test_a_reader_that_has_had_enough_causes_no_message(tmp_path):
    (tmp_path / "in.conllu").write_text(SENTENCE.format("word" * 100) * 2000)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "convert", "in.conllu", "-"], cwd=tmp_path, **pipes) as run:
        run.stdout.read(10)
        run.stdout.close()
        assert run.stderr.read() == b""


def test_an_output_that_another_program_holds_open_stays_whole(command, tmp_path):
    (tmp_path / "in.conllu").write_text(SENTENCE.format("new"))
    (tmp_path / "out.conllu").write_text("old")
    with open("out.conllu") as held:
        finished = command("convert", "in.conllu", "out.conllu")
        assert finished.status == 1 and "error: out.conllu" in finished.err
        assert held.read() == "old"
    assert sorted(file.name for file in tmp_path.iterdir()) == ["in.conllu", "out.conllu"]


def test_the_null_device_can_be_the_output(command, tmp_path):
    (tmp_path / "in.conllu").write_text(SENTENCE.format("word"))
    assert command("convert", "in.conllu", "NUL").status == 0
    assert [file.name for file in tmp_path.iterdir()] == ["in.conllu"]
