"""`parse --input-format pdf-text`."""

from spacy_depalgos.treebank.conllu import sentences_from_text


def test_a_sentence_goes_on_over_a_page_break(command):
    text = "The engineers agreed that the\n\n\fbridge should be closed.\n\nNobody objected.\n"
    output = command("parse", "--input-format", "pdf-text", stdin=text).out
    assert [sentence.text for sentence in sentences_from_text(output, "the output")] == [
        "The engineers agreed that the bridge should be closed.",
        "Nobody objected.",
    ]
    assert output.count("# newpar") == 2
