#!/usr/bin/env bash
# Cross-builds the wheel for 64-bit ARM, and runs the decoder and kernel tests from it under qemu.
# Then the bundled pipelines parse TEXT there and in the current environment, with the same result.
#
#     scripts/test_aarch64.sh TEXT
#
# It needs Debian 12 with qemu-user, g++-aarch64-linux-gnu and mmdebstrap, and a Python 3.11
# environment that has this package and `build`.
set -euo pipefail
text=$(realpath "${1:?Name a text file to parse.}")
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

root="$scratch/root"
mmdebstrap --quiet --variant=extract --architectures=arm64 \
    --include=python3.11,libpython3.11-dev,libstdc++6 bookworm "$root"

python -m build --sdist --outdir "$scratch" . > /dev/null
compiler=aarch64-linux-gnu-g++
CC=$compiler CXX=$compiler LDSHARED="$compiler -shared" LDCXXSHARED="$compiler -shared" \
    CPPFLAGS="-I$root/usr/include/python3.11 -idirafter $root/usr/include" \
    SETUPTOOLS_EXT_SUFFIX=.cpython-311-aarch64-linux-gnu.so _PYTHON_HOST_PLATFORM=linux-aarch64 \
    python -m pip wheel --quiet --no-deps --wheel-dir "$scratch" "$scratch"/*.tar.gz
platforms=(--platform={linux,manylinux2014,manylinux_2_2{4,6,7,8}}_aarch64)
python -m pip install --quiet --target "$scratch/packages" --only-binary :all: "${platforms[@]}" \
    "$scratch"/*.whl pytest

# -P keeps the checkout off the path.
arm_python() {
    PYTHONPATH="$scratch/packages" qemu-aarch64 -cpu cortex-a72 -L "$root" \
        "$root/usr/bin/python3.11" -P "$@"
}
arm_python -m pytest tests/linear tests/parsers/search tests/parsers/*/test_*_decoder*.py \
    tests/parsers/neural/test_neural_parser.py tests/core/test_storage.py \
    -k "not (test_neural_parser or test_storage) or kernel or overflow or numpy or as_they_did"
for model in en en_neural; do
    parse=(-m spacy_depalgos parse "$text" --model "$model")
    arm_python "${parse[@]}" > "$scratch/arm.conllu"
    python -P "${parse[@]}" | cmp - "$scratch/arm.conllu"
    echo "$model gives the same $(grep -c '^# sent_id' "$scratch/arm.conllu") trees."
done
