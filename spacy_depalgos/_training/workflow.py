"""Train configs/ALGORITHM.cfg with `spacy train`, after whatever it builds on.

A config names what it needs in its [paths] section. `tagger` is the splitter and tagger, `dlm` is
a dependency language model, `gold` the training set with gold tags,
and the name of any other config is the pipeline trained from it.
"""

import argparse
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from neural import SCORER, SUFFIX, training_options
from spacy.util import load_config

CORPORA = {"train": "jackknifed", "gold": "train", "dev": "dev"}
DLM_BASELINE = "graph"
DLM_ORDER = "4"  # so that a config may ask for any order
Command = list[str | Path]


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
        output = self.pipeline(algorithm)
        if algorithm.endswith(SUFFIX):
            parts = [self.train(name, True) for name in (algorithm.removesuffix(SUFFIX), SCORER)]
            inputs = [*parts, self.corpus("dev")]
            command: Command = ["scripts/workflow/neural.py", *inputs, output]
        else:
            file = Path("configs", f"{algorithm}.cfg")
            config = load_config(file)
            paths = {name: path for name in config["paths"] if (path := self.provide(name))}
            inputs = [file, *paths.values()]
            command = ["-m", "spacy", "train", file, "--output", output.parent]
            command += [word for name, path in paths.items() for word in (f"--paths.{name}", path)]
            command += ["--nlp.lang", self.lang, "--system.seed", str(self.seed)]
            command += training_options(config, self.corpus("train"))
        calibrate: Command = ["-m", "spacy_depalgos", "calibrate", output, self.corpus("dev")]
        return make(output, inputs, [command, calibrate], reuse)

    def provide(self, name: str) -> Path | None:
        """The value for `paths.NAME`, built if need be; None to leave it as the config has it."""
        if name in CORPORA:
            return self.corpus(CORPORA[name])
        if name == "tagger":
            return self.pipeline("tagger")
        if name == "dlm":
            return self.build_dlm()
        is_trainable = Path("configs", f"{name.removesuffix(SUFFIX)}.cfg").exists()
        return self.train(name, reuse=True) if is_trainable else None

    def build_dlm(self) -> Path:
        baseline = self.train(DLM_BASELINE, reuse=True)
        output = Path("training", self.treebank, "text.dlm")
        command: Command = ["-m", "spacy_depalgos", "dlm", "build", self.raw_dir, "-o", output]
        command += ["--model", baseline, "--order", DLM_ORDER, "--input-format", "paragraphs"]
        return make(output, [baseline, Path(self.raw_dir)], [command], reuse=True)


def make(output: Path, inputs: list[Path], commands: list[Command], reuse: bool) -> Path:
    """Run the commands, unless `reuse` is set and they have run before on the same inputs."""
    files = (file for path in inputs for file in [path, *sorted(path.rglob("*"))])
    recipe = repr((commands, [(str(file), file.stat().st_mtime_ns) for file in files]))
    # Written last, so that an interrupted run is not taken for a finished one.
    stamp = output.with_name(f".{output.name}.recipe")
    if reuse and output.exists() and stamp.exists() and stamp.read_text("utf-8") == recipe:
        print(f"Using {output}, which is up to date.", flush=True)
        return output
    stamp.unlink(missing_ok=True)
    for command in commands:
        print("Running: python", *command, flush=True)
        status = subprocess.run([sys.executable, *command]).returncode
        if status:
            sys.exit(status)
    stamp.write_text(recipe, "utf-8")
    return output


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
