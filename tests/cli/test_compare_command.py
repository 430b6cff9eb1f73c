import os
from collections import Counter
from html.parser import HTMLParser
from pathlib import Path

# Windows allows no < or > in a name.
ODD_NAME = "&lt;u.tab" if os.name == "nt" else "<u>.tab"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.attributes, self.texts = Counter(), set(), []
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.elements.update([tag, f"{tag}.{dict(attributes).get('class')}"])
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.texts.append(data.strip())


def write(name, *sentences):
    """Write Malt-TAB from sentences of "form/head/relation" words."""
    blocks = [
        "".join("{}\tT\t{}\t{}\n".format(*word.rsplit("/", 2)) for word in sentence.split())
        for sentence in sentences
    ]
    Path(name).write_text("\n".join(blocks), encoding="utf-8")


def test_table_and_page(command):
    write("gold.tab", "<b>/2/x </svg>/0/root &amp;/2/<i>", "same/0/root")
    write(ODD_NAME, "<b>/3/x </svg>/0/root &amp;/2/y", "same/0/root")
    finished = command("compare", "gold.tab", "gold.tab", ODD_NAME)
    rows = [line.split() for line in finished.out.splitlines()]
    assert ["UAS", "100.00", "75.00"] in rows
    assert ["B", "over", "A", "LAS", "-50.00", "0.5000", "1.0000"] in rows
    page = Page("compare.html")
    assert {"<b>", "</svg>", "&amp;", "<i>", ODD_NAME} <= set(page.texts)
    assert not {"b", "i", "u", "script", "link"} & set(page.elements)
    assert not {"src", "href"} & page.attributes
    assert "same" not in page.texts
    assert (page.elements["svg.tree"], page.elements["svg.plot"]) == (3, 3)
    assert (page.elements["path.wrong-head"], page.elements["text.wrong-label"]) == (1, 1)


def test_systems_with_other_words_and_sentences(command, stock_pipeline):
    write("gold.tab", "a/2/x b/0/root", "c/0/root", "d/0/root")
    write("other.tab", "ab/2/x cd/0/root")
    finished = command("compare", "gold.tab", "other.tab", stock_pipeline, "-o", "page.html")
    assert ["Words", "0.00", "100.00"] in [line.split() for line in finished.out.splitlines()]
    assert {"ab", "cd"} <= set(Page("page.html").texts)


def test_one_system_and_the_limit_on_sentences(command):
    write("gold.tab", *["a/2/x b/0/root"] * 5)
    write("system.tab", *["a/0/root b/1/x"] * 4, "a/2/x b/0/root")
    assert command("compare", "gold.tab", "system.tab", "--max-sentences", 3).status == 0
    page = Page("compare.html")
    assert page.elements["section"] == 3
    assert "Sentences on which the system errs: 4" in page.texts
