#!/usr/bin/env bash
# Builds a Linux wheel with each Python that is named, repairs it with auditwheel, installs it where
# no compiler can be used, and runs the tests from it. The wheels are left in wheelhouse/.
#
#     scripts/build_wheels.sh python3.10 python3.11 python3.12 python3.13
set -euo pipefail
[ $# -gt 0 ] || { echo "Name at least one Python." >&2; exit 2; }
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$1" -m venv "$scratch/tools"
"$scratch/tools/bin/pip" install --quiet auditwheel build patchelf
"$scratch/tools/bin/python" -m build --sdist --outdir "$scratch" . > /dev/null
mkdir -p wheelhouse

for python in "$@"; do
    work=$(mktemp -d -p "$scratch")
    "$python" -m venv "$work/venv"
    "$work/venv/bin/pip" wheel --quiet --no-deps --wheel-dir "$work/built" "$scratch"/*.tar.gz
    # With its own patchelf, since the system's may be too old.
    PATH="$scratch/tools/bin:$PATH" \
        auditwheel repair --strip --wheel-dir "$work/repaired" "$work"/built/*.whl
    wheel=$(echo "$work"/repaired/*.whl)
    CC=false CXX=false "$work/venv/bin/pip" install --quiet "${wheel}[test]"
    # `python -m pytest` would put the checkout before the wheel.
    (source "$work/venv/bin/activate" && pytest -n auto)
    mv "$wheel" wheelhouse/
    rm -rf "$work"
done
ls wheelhouse
