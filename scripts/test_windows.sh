#!/usr/bin/env bash
# Cross-builds the wheel for 64-bit Windows with MinGW, installs it in conda-forge's Python for
# Windows, and runs tests from it under Wine. Then the bundled pipelines parse TEXT there and in the
# current environment, with the same result.
#
#     scripts/test_windows.sh TEXT [PYTEST ARGUMENTS]
#
# It needs Debian 12 with wine, wine64 and g++-mingw-w64-x86-64-posix, micromamba, and a Python 3.11
# environment that has this package, Cython and setuptools. It keeps its work in build/windows, so a
# second run builds only what has changed.
set -euo pipefail
text=$(realpath "${1:?Name a text file to parse.}")
shift
cd "$(dirname "$0")/.."
# Wine's own folder has a link to the root of the disk, and so must not lie in the checkout.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
work=$PWD/build/windows
home=$work/python
compiler=x86_64-w64-mingw32-g++-posix

if [ ! -f "$home/bcryptprimitives.dll" ]; then
    micromamba create --quiet --yes --prefix "$home" --platform win-64 -c conda-forge python=3.11
    rm -rf "${home:?}/lib"  # Windows would take it for Lib.
    $compiler -x c -shared scripts/compilers/process_prng.c -o "$home/bcryptprimitives.dll"
fi

# NumPy's headers describe the system that it was built for.
[ -d "$work/headers" ] || python -m pip install --quiet --target "$work/headers" \
    --platform win_amd64 --only-binary :all: numpy
rm -rf "$work/wheel"
printf '[build]\nbuild_base = %s\n' "$work" > "$work/build.cfg"
link="$compiler -shared -static $home/python311.dll"
CC=$compiler CXX=$compiler LDSHARED=$link LDCXXSHARED=$link \
    CPPFLAGS="-I$home/include -I$work/headers/numpy/_core/include -DMS_WIN64" \
    DEPALGOS_BUILD_FLAGS="-Wa,-muse-unaligned-vector-move" \
    SETUPTOOLS_EXT_SUFFIX=.cp311-win_amd64.pyd _PYTHON_HOST_PLATFORM=win-amd64 \
    DIST_EXTRA_CONFIG=$work/build.cfg \
    python -m pip wheel --quiet --no-build-isolation --no-deps --wheel-dir "$work/wheel" .
install=(python -m pip install --quiet --no-compile --target "$home/Lib/site-packages"
    --only-binary :all: --platform win_amd64)
# pip reads a requirement's markers for this system, and so would leave colorama out.
[ -d "$home/Lib/site-packages/spacy" ] || "${install[@]}" "$work"/wheel/*.whl pytest colorama
"${install[@]}" --upgrade --no-deps "$work"/wheel/*.whl

# Microsoft's C runtime, which conda-forge brings, is more complete than Wine's.
export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree,mshtml="
export WINEPATH="Z:$home/Library/bin" LC_ALL=C.UTF-8
# Wine 8 poses as Windows 7 unless told, and there Python's process pools hang.
wine winecfg -v win10 < /dev/null 2>&1 | cat
# This keeps the checkout off the path.
export PYTHONSAFEPATH=1
# Through pipes, because Python under Wine 8 cannot start with files as its standard streams.
windows_python() {
    cat | env -u PYTHONPATH -u PYTHONDONTWRITEBYTECODE wine "$home/python.exe" "$@" 2> >(cat >&2) | cat
}
[ $# -gt 0 ] || set -- tests/core/test_{batch,locks_and_work_folders}.py tests/linear \
    tests/network/test_kernels.py tests/parsers/search tests/parsers/*/test_*_decoder*.py \
    tests/cli/test_{windows,parse_command,input_formats,offsets,docs_and_records,dlm_command}.py \
    tests/shards/test_sharded_run.py
windows_python -m pytest "$@" < /dev/null
for model in en en_neural en_web; do
    parse=(-m spacy_depalgos parse --model "$model")
    windows_python "${parse[@]}" < "$text" > "$work/windows.conllu"
    python "${parse[@]}" < "$text" | cmp - "$work/windows.conllu"
    echo "$model gives the same $(grep -c '^# sent_id' "$work/windows.conllu") trees."
done
