#!/usr/bin/env bash
# Runs the tests with the decoders built under AddressSanitizer and UBSan. Needs GCC on Linux.
# Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

python3 -m venv "$scratch/venv"
source "$scratch/venv/bin/activate"
pip install --quiet build
# From an sdist, so that no object file of an ordinary build is reused.
python -m build --sdist --outdir "$scratch" . > /dev/null
flags="-fsanitize=address,undefined -fno-sanitize-recover=undefined -D_GLIBCXX_ASSERTIONS"
DEPALGOS_BUILD_FLAGS="$flags -O1 -g1" pip install --quiet "$(echo "$scratch"/*.tar.gz)[test]"

# Python itself is not instrumented, so the runtime must come first; it leaks by design.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 \
    pytest --capture=sys "$@"
