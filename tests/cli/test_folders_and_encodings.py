"""Every file of a folder is read as what it is, or the command stops and names it."""

import gzip
import io
import json
import os
import tarfile
import zipfile
from pathlib import Path

import pytest
from small_project import write

from spacy_depalgos._io.text_input import read_chunks

PARSE = ("parse", "-m", "blank:en")
needs_links = pytest.mark.skipif(os.name == "nt", reason="needs symbolic links")


def texts(finished):
    assert finished.status == 0, finished.err
    return [line[9:] for line in finished.out.splitlines() if line.startswith("# text = ")]


def refusal(finished):
    assert (finished.status, finished.out) == (1, "")
    return finished.err


@needs_links
def test_linked_folders_are_read_once(command):
    write("t/a.txt", "One")
    write("elsewhere/b.txt", "Two")
    Path("t/linked").symlink_to("../elsewhere")
    Path("t/loop").symlink_to(".")
    assert texts(command(*PARSE, "t")) == ["One", "Two"]


@needs_links
@pytest.mark.parametrize(
    "arguments", [(*PARSE, "t"), ("convert", "t", "-"), ("train", "t", "-o", "o")]
)
def test_a_broken_link_is_named(command, arguments):
    write("t/train.conllu", "1\tGo\t_\t_\t_\t_\t0\troot\t_\t_\n\n")
    Path("t/gone").symlink_to("nowhere")
    assert "gone: this link leads to nothing" in refusal(command(*arguments))


def test_an_unreadable_folder_is_named(command, monkeypatch):
    write("t/a.txt", "One")
    write("t/closed/b.txt", "Two")

    def closed(list_folder):  # The tests may run as root, to whom nothing is closed.
        def call(path="."):
            if str(path).endswith("closed"):
                raise PermissionError(13, "Permission denied", str(path))
            return list_folder(path)

        return call

    for name in ("listdir", "scandir"):
        monkeypatch.setattr(os, name, closed(getattr(os, name)))
    assert "closed: Permission denied" in refusal(command(*PARSE, "t"))


def test_an_earlier_output_does_not_hide_the_texts(command):
    write("t/a.txt", "One")
    assert command(*PARSE, "t", "-o", "t/out.conllu").status == 0
    write("t/b.txt", "Two")
    error = refusal(command(*PARSE, "t"))
    assert "a.txt" in error and "out.conllu" in error
    assert texts(command(*PARSE, "t", "--input-format", "text")) == ["One", "Two"]


def test_a_treebank_s_paperwork_is_not_text(command):
    write("t/a-ud-dev.conllu", "1\tGo\t_\t_\t_\t_\t0\troot\t_\t_\n\n")
    for name in ("README.md", "LICENSE.txt", "stats.xml", "a-ud-dev.txt"):
        write(f"t/{name}", "About")
    assert texts(command(*PARSE, "t")) == ["Go"]


@pytest.mark.parametrize("named, text", [("cp1252", "café"), ("big5", "地鐵站"), ("koi8-r", "чай")])
def test_a_named_encoding_leaves_unicode_files_alone(command, named, text):
    for encoding in (named, "utf-8", "utf-8-sig", "utf-16"):
        write(f"t/{encoding}.txt", text, encoding)
    assert texts(command(*PARSE, "t", "--encoding", named)) == [text] * 4


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize(
    "text",
    ["x" * 65_535 + "é" * 70_000, "x " * 90_000 + "é", "éé" + "😂" * 70_000],
    ids=["split", "late", "emoji"],
)
def test_the_encoding_is_found_wherever_the_reading_pauses(tmp_path, encoding, text):
    data = text.encode(encoding, "replace")
    (tmp_path / "a").write_bytes(data)
    assert "".join(read_chunks(tmp_path / "a", "cp1252")) == data.decode(encoding)


def test_the_content_says_whether_a_file_is_compressed(command):
    Path("packed.txt").write_bytes(gzip.compress(b"One"))
    write("unpacked.txt.gz", "Two")
    assert texts(command(*PARSE, "packed.txt", "unpacked.txt.gz")) == ["One", "Two"]


def test_json_lines_are_known_by_their_content(command):
    records = "".join(json.dumps({"id": n, "text": t}) + "\n" for n, t in enumerate(["One", "Two"]))
    for arguments in ([], [write("a.json", records)], [write("a.txt", records)]):
        assert texts(command(*PARSE, *arguments, stdin=records)) == ["One", "Two"]


@pytest.mark.parametrize("indent", [None, 2])
def test_other_json_is_not_prose(command, indent):
    listed = json.dumps([{"text": "One"}], indent=indent)
    assert "a.json, line 1: expected" in refusal(command(*PARSE, write("a.json", listed)))
    assert "line 1: expected" in refusal(command(*PARSE, stdin=listed))


def archives():
    tar, zipped = io.BytesIO(), io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.txt"))
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("a.txt", "One")
    return [("a.tar.gz", tar.getvalue(), "tar archive"), ("a.docx", zipped.getvalue(), "zip")]


@pytest.mark.parametrize(
    "name, content, cause",
    [
        *archives(),
        ("a.rtf", rb"{\rtf1\ansi One\par}", "RTF"),
        ("a.txt", rb"{\rtf1\ansi One\par}", "RTF"),
        ("a.pdf", b"%PDF-1.4\n", "PDF"),
        ("a.html", b"<p>One</p>", "HTML"),
        ("page", b"<!DOCTYPE html><p>One</p>", "HTML"),
        ("a.csv", b"id,text\n1,One\n", "CSV"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_refused(command, name, content, cause):
    Path(name).write_bytes(content)
    error = refusal(command(*PARSE, name, "--encoding", "latin-1"))
    assert name in error and cause in error


@pytest.mark.parametrize("name", ["o.jsonl", "o.json.gz", "o.csv", "o.html", "o.tar.gz", "o.zst"])
def test_an_output_is_what_its_name_says(command, name):
    source = write("a.conllu", "1\tGo\t_\t_\t_\t_\t0\troot\t_\t_\n\n")
    assert name in refusal(command(*PARSE, source, "-o", name))
    assert name in refusal(command("convert", source, name))
    assert "o.csv" in refusal(command("evaluate", source, source, "-o", "o.csv"))
    assert os.listdir() == [source]
