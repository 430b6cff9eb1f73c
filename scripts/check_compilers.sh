#!/usr/bin/env bash
# Checks the headers' code for other compilers and processors, on Linux for x86-64 with AVX2.
#
# Clang compiles them for Windows in its Microsoft mode, as clang-cl and in the disguise of Microsoft's
# own compiler. Then each path is built for Linux and run, that for ARM under qemu, and all must give
# the same bits. It needs Debian 12 with clang-19, lld-19, libc++-19-dev, libsimde-dev,
# mingw-w64-common, libstdc++-12-dev-arm64-cross and qemu-user.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

source=(-std=c++17 -Wall -Werror -Ispacy_depalgos/{_core,_docs,_linear,_network/kernels} scripts/compilers/same_bits.cpp)
disguise=(-include scripts/compilers/as_microsoft.h)
# Without target attributes, Clang needs options for what Microsoft's compiler allows anywhere.
every_unit=(-mavx2 -mavxvnni -mavx512bw -mavx512vnni)
dot_products=-march=armv8.2-a+dotprod

# Microsoft's library is not free to copy, so LLVM's and MinGW's headers stand in for it.
echo 'typedef int jmp_buf[1];' > "$scratch/setjmp.h"  # MinGW's does not suit Clang's intrin.h.
windows=(-fms-compatibility-version=19.40 -fgnuc-version=12 "${disguise[@]}" -nostdinc -D__MINGW32__
    -D_LIBCPP_{NO_VCRUNTIME,HAS_NO_LOCALIZATION,HAS_NO_THREADS,REMOVE_TRANSITIVE_INCLUDES}
    -isystem /usr/lib/llvm-19/include/c++/v1 -isystem "$(clang++-19 -print-resource-dir)/include"
    -isystem "$scratch" -isystem /usr/share/mingw-w64/include)

# Both processors have fused multiply-adds here, and only rounding.h keeps Clang from using them.
compile() {
    clang++-19 "${windows[@]}" "${@:2}" "${source[@]}" -O1 -S -o "$scratch/windows.s"
    if grep -Em1 '^\s(vfn?m(add|sub)|fn?m(add|sub|la|ls))' "$scratch/windows.s"; then
        echo "$1: a multiplication and an addition were fused." >&2
        exit 1
    fi
    echo "$1: compiles"
}
compile "clang-cl, x86-64" --target=x86_64-pc-windows-msvc -DAS_CLANG_CL
compile "clang-cl, ARM64" --target=aarch64-pc-windows-msvc -DAS_CLANG_CL
compile "Microsoft's path, x86-64" --target=x86_64-pc-windows-msvc "${every_unit[@]}"
compile "Microsoft's path, ARM64" --target=aarch64-pc-windows-msvc $dot_products

run() {
    "${@:2}" "${source[@]}" -O2 -ffp-contract=off -static -o "$scratch/program"
    echo -n "$1: "
    ${runner:-} "$scratch/program" | tee -a "$scratch/results"
}
touch "$scratch/intrin.h"
# With no vectorizer, as the worst that Microsoft's compiler might do.
microsoft=(-isystem "$scratch" "${disguise[@]}" -fno-vectorize -fno-slp-vectorize)
arm=(clang++-19 --target=aarch64-linux-gnu -fuse-ld=lld)
run "GCC" g++
run "Clang" clang++-19
run "Microsoft's path, x86-64" clang++-19 "${microsoft[@]}" -mavx2 -mxsave -DEMULATED -Wno-psabi
runner=qemu-aarch64 run "Clang, ARM64" "${arm[@]}"
runner=qemu-aarch64 run "Microsoft's path, ARM64" "${arm[@]}" "${microsoft[@]}" $dot_products
[ "$(cut -d' ' -f1 "$scratch/results" | sort -u | wc -l)" = 1 ] || { echo "The builds differ." >&2; exit 1; }
echo "All give the same bits."
