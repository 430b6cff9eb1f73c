"""Train configs/ALGORITHM.cfg with `spacy train`, after whatever it builds on.

A config names what it needs in its [paths] section. `tagger` is the splitter and tagger, `dlm` is
a dependency language model, and the name of any other config is the pipeline trained from it.
"""

import argparse
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from spacy.util import load_config

DLM_BASELINE = "graph"


@dataclass(frozen=True)
class Workflow:
    treebank: str
    lang: str
    raw_dir: str
    seed: int

    def corpus(self, name: str) -> Path:
        return Path("corpus", self.treebank, f"{name}.spacy")

    def pipeline(self, algorithm: str) -> Path:
        return Path("training", self.treebank, algorithm, "model-best")

    def train(self, algorithm: str, reuse: bool = False) -> Path:
        config, output = Path("configs", f"{algorithm}.cfg"), self.pipeline(algorithm)
        inputs = {name: self.provide(name) for name in load_config(config)["paths"]}
        paths = {name: path for name, path in inputs.items() if path is not None}
        # Written last, so that an interrupted run is not taken for a finished one.
        stamp = output.parent / "finished"
        sources = [config, *paths.values()]
        recipe = repr((self.lang, self.seed, [(str(p), p.stat().st_mtime_ns) for p in sources]))
        if reuse and output.exists() and stamp.exists() and stamp.read_text() == recipe:
            print(f"Using {output}, which is up to date.", flush=True)
            return output
        stamp.unlink(missing_ok=True)
        options = [word for name, path in paths.items() for word in (f"--paths.{name}", path)]
        options += ["--nlp.lang", self.lang, "--system.seed", str(self.seed)]
        run("spacy", "train", config, "--output", output.parent, *options)
        run("spacy_depalgos", "calibrate", output, self.corpus("dev"))
        stamp.write_text(recipe)
        return output

    def provide(self, name: str) -> Path | None:
        """The value for `paths.NAME`, built if need be; None to leave it as the config has it."""
        if name in ("train", "dev"):
            return self.corpus("jackknifed" if name == "train" else "dev")
        if name == "tagger":
            return self.pipeline("tagger")
        if name == "dlm":
            return self.build_dlm()
        return self.train(name, reuse=True) if Path("configs", f"{name}.cfg").exists() else None

    def build_dlm(self) -> Path:
        raise NotImplementedError


def run(module: str, *arguments: str | Path) -> None:
    command = ["-m", module, *map(str, arguments)]
    print("Running: python", *command, flush=True)
    status = subprocess.run([sys.executable, *command]).returncode
    if status:
        sys.exit(status)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("algorithm", "treebank", "lang"):
        parser.add_argument(name)
    parser.add_argument("--raw-dir", default="")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    Workflow(options.treebank, options.lang, options.raw_dir, options.seed).train(options.algorithm)


if __name__ == "__main__":
    main()
