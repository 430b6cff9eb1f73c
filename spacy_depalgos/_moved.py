"""The one table of earlier module paths, which pickles and written-out projects still import."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each earlier module, and the modules that now hold its names.
MODULES = {
    "_conventions": ["_core.conventions"],
    "_decoders.arcs": ["_parsers.graph.arcs"],
    "_decoders.arrays": ["_core.arrays"],
    "_decoders.astar": ["_parsers.astar.decoder"],
    "_decoders.classes": ["_linear.classes"],
    "_decoders.crf": ["_parsers.stepback.crf"],
    "_decoders.dlm": ["_parsers.dlm.events"],
    "_decoders.eisner": ["_parsers.search.eisner"],
    "_decoders.factors": ["_parsers.graph.factors"],
    "_decoders.graph": ["_parsers.graph.decoder"],
    "_decoders.inside": ["_parsers.astar.inside"],
    "_decoders.labeller": ["_parsers.base.labeller"],
    "_decoders.lifting": ["_parsers.search.lifting", "_core.boundaries"],
    "_decoders.lstm_cells": ["_network.lstm_cells"],
    "_decoders.marginals": ["_parsers.search.marginals"],
    "_decoders.reachable": ["_parsers.search.reachable"],
    "_decoders.row_cache": ["_linear.row_cache"],
    "_decoders.senter": ["_text.senter.decoder"],
    "_decoders.spanning": ["_parsers.search.spanning"],
    "_decoders.spelling": ["_linear.spelling"],
    "_decoders.stepback": ["_parsers.stepback.decoder"],
    "_decoders.surroundings": ["_parsers.stepback.surroundings"],
    "_decoders.swap": ["_parsers.swap.decoder"],
    "_decoders.swap_oracle": ["_parsers.swap.oracle"],
    "_decoders.swap_system": ["_parsers.swap.system"],
    "_decoders.tables": ["_linear.tables"],
    "_decoders.tagger": ["_text.tagger.decoder"],
    "_decoders.topdown": ["_parsers.topdown.decoder"],
    "_decoders.topdown_beam": ["_parsers.topdown.beam"],
    "_decoders.topdown_system": ["_parsers.topdown.system"],
    "_decoding": ["_core.text_input"],
    "_files": ["_core.files", "_core.outputs"],
    "_loading": ["_core.loading", "_core.ready", "_core.versions", "_shards.worker_pipelines"],
    "_project_files": ["_training.project_files"],
    "_report.comparison": ["_evaluation.report.comparison"],
    "_report.pages": ["_evaluation.report.pages"],
    "_report.plots": ["_evaluation.report.plots"],
    "_report.trees": ["_evaluation.report.trees"],
    "_training.assembly": ["_training.config_training"],
    "_training.one_command": ["_training.train_command"],
    "_training.products": ["_training.build_steps"],
    "_training.recipes": ["_training.remaking"],
    "models.affix_embed": ["_network.affix_embed"],
    "models.astar": ["_parsers.astar.model"],
    "models.best_first": ["_parsers.astar.best_first"],
    "models.biaffine": ["_parsers.biaffine.model"],
    "models.biaffine_loss": ["_parsers.biaffine.loss"],
    "models.bilstm": ["_network.bilstm"],
    "models.calibration": ["_parsers.base.calibration"],
    "models.columns": ["_linear.columns"],
    "models.dense": ["_network.dense"],
    "models.dlm_buckets": ["_parsers.dlm.model", "_parsers.dlm.component"],
    "models.dlm_counts": ["_parsers.dlm.counts"],
    "models.dlm_events": ["_parsers.dlm.parses"],
    "models.graph": ["_parsers.graph.model"],
    "models.graph_templates": ["_parsers.graph.templates"],
    "models.labeller": ["_parsers.base.label_table"],
    "models.linear": ["_linear.learner"],
    "models.links": ["_parsers.astar.links"],
    "models.parts": ["_linear.parts"],
    "models.relations": ["_parsers.base.relations"],
    "models.shampoo": ["_network.shampoo"],
    "models.stages": ["_parsers.stepback.stages"],
    "models.stepback": ["_parsers.stepback.model"],
    "models.storage": ["_core.storage"],
    "models.swap": ["_parsers.swap.model"],
    "models.tag_targets": ["_parsers.biaffine.tag_targets"],
    "models.tagger": ["_text.tagger.model", "_text.senter.model"],
    "models.tagset": ["_text.tagger.tagset", "_text.tagger.inventory"],
    "models.templates": ["_linear.templates"],
    "models.topdown": ["_parsers.topdown.model"],
    "models.vote": ["_parsers.ensemble.model"],
    "pipeline.alignment": ["_core.alignment"],
    "pipeline.analysis": ["_parsers.base.analysis"],
    "pipeline.astar": ["_parsers.astar.parser", "_parsers.astar.component"],
    "pipeline.biaffine": ["_parsers.biaffine.parser", "_parsers.biaffine.component"],
    "pipeline.component": ["_core.component"],
    "pipeline.confidence": ["_parsers.base.confidence"],
    "pipeline.constraints": ["_parsers.base.constraints", "_parsers.base.bound_constraints"],
    "pipeline.dlm": ["_parsers.dlm.parser", "_parsers.dlm.component"],
    "pipeline.ensemble": ["_parsers.ensemble.parser", "_parsers.ensemble.component"],
    "pipeline.gold": ["_parsers.base.gold"],
    "pipeline.graph": ["_parsers.graph.parser", "_parsers.graph.component"],
    "pipeline.layout": ["_core.layout"],
    "pipeline.linear_parser": ["_parsers.base.linear_parser", "_parsers.base.factory"],
    "pipeline.parse": [f"_parsers.base.{name}" for name in ("labelled_tree", "writing", "nbest")],
    "pipeline.parser": ["_parsers.base.parser", "_parsers.base.factory"],
    "pipeline.rejection": ["_parsers.astar.rejection"],
    "pipeline.senter": ["_text.senter.senter", "_text.senter.component"],
    "pipeline.settings": ["_core.settings"],
    "pipeline.stepback": ["_parsers.stepback.parser", "_parsers.stepback.component"],
    "pipeline.streaming": ["_core.overlap"],
    "pipeline.swap": ["_parsers.swap.parser", "_parsers.swap.component"],
    "pipeline.tag_writer": ["_text.tagger.writer"],
    "pipeline.tagger": ["_text.tagger.tagger", "_text.tagger.component", "_text.tagger.scorer"],
    "pipeline.threads": ["_core.threads"],
    "pipeline.topdown": ["_parsers.topdown.parser", "_parsers.topdown.component"],
    "treebank._alignment": ["_evaluation.word_matching"],
    "treebank._columns": ["treebank._cells"],
    "treebank.corpus": ["_training.corpus"],
    "treebank.jackknife": ["_training.jackknife"],
    "treebank.metric_names": ["_evaluation.metric_names"],
    "treebank.scoring": ["_evaluation.scoring"],
    "treebank.sentence_corpus": ["_training.sentence_corpus"],
    "treebank.significance": ["_evaluation.significance"],
    "treebank.systems": ["_evaluation.systems"],
}
# The modules that went from _training to _research under their own names.
_RESEARCH = {
    "benchmark": "measure peers plot run systems",
    "experiments": "astar biaffine confidence dlm dlm_text ensemble stepback swap tables topdown "
    "trials",
}
MODULES |= {
    f"_training.{name}": [f"_research.{name}"]
    for folder, files in _RESEARCH.items()
    for name in (folder, *(f"{folder}.{file}" for file in files.split()))
}
PACKAGES = ("_decoders", "_report", "models", "pipeline", *(f"_training.{f}" for f in _RESEARCH))
_PREFIX = f"{__package__}."


class _MovedModules:
    """Finds and makes stand-ins, which have the names of the modules that took their place."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        old = name.removeprefix(_PREFIX)
        if old == name or not (old in MODULES or old in PACKAGES):
            return None
        return ModuleSpec(name, self, is_package=old in PACKAGES)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # Last to first, so that a name in several comes from the module that is listed first.
        for new in reversed(MODULES.get(module.__name__.removeprefix(_PREFIX), ())):
            names: dict[str, Any] = vars(import_module(_PREFIX + new))
            vars(module).update({key: names[key] for key in names if not key.startswith("__")})


def install() -> None:
    sys.meta_path.insert(0, _MovedModules())
