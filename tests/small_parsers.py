"""Every parser that must pass the contract suite. A new factory adds an entry here.

An entry lists the (name, factory, config) of the components that follow the splitter and the
tagger. The last is named "parser". Keep tables small, so that the suite stays quick.
"""

SMALL = {"table_bits": 16}
SMALL_BIAFFINE = {
    "lstm_depth": 1,
    "lstm_width": 24,
    "arc_width": 32,
    "label_width": 16,
    "tok2vec": {"width": 48, "attrs": ["TAG", "POS"]},
}
SMALL_NEURAL = {**SMALL_BIAFFINE, "lstm_depth": 2, "tok2vec": {"width": 48}}


def only(factory, **config):
    return [("parser", factory, config)]


PARSERS = {
    "swap": only("depalgos_swap", model=SMALL),
    "swap_beam": only("depalgos_swap", model=SMALL, beam_width=4, oracle="eager"),
    "arc_standard": only("depalgos_swap", model=SMALL, swapping=False),
    "stepback": only("depalgos_stepback", model=SMALL),
    "topdown": only("depalgos_topdown", model=SMALL),
    "graph": only("depalgos_graph", model=SMALL),
    "spanning": only("depalgos_graph", model=SMALL, order=1, projective=False),
    "dlm": only("depalgos_dlm", model=SMALL, higher_order=True),
    "astar": only("depalgos_astar", model=SMALL),
    "astar_generative": only("depalgos_astar", model=SMALL, costs="generative", trigram=True),
    "biaffine": only("depalgos_biaffine", model=SMALL_BIAFFINE),
    "neural": only("depalgos_neural", model=SMALL_NEURAL),
    "ensemble": [
        ("swap", "depalgos_swap", {"model": SMALL}),
        ("arc_standard", "depalgos_swap", {"model": SMALL, "swapping": False}),
        ("biaffine", "depalgos_biaffine", {"model": SMALL_BIAFFINE}),
        ("parser", "depalgos_ensemble", {}),
    ],
}

# Passes over the demo treebank, for parsers that need more than the usual few.
EPOCHS = {"biaffine": 30, "neural": 40}
