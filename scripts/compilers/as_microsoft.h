// Read first, this makes our headers take Clang for Microsoft's compiler, or with AS_CLANG_CL for
// clang-cl. The system's headers come before the disguise, because they need __GNUC__.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "rounding.h"

#ifdef _WIN32
#include <intrin.h>
#endif

#ifdef __x86_64__
#include <immintrin.h>
#ifndef _WIN32
#include <cpuid.h>
#define _M_X64 100
#endif
#else
#include <arm_neon.h>
#ifndef _WIN32
#include <sys/auxv.h>
#define _M_ARM64 1
#define __prefetch(address) __builtin_prefetch(address)
#endif
#endif

#ifdef EMULATED
// So that the versions which this processor lacks can run as well.
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
// SIMDe 0.7 has the first of these names wrong, and lacks the second.
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#undef _mm256_dpbusd_avx_epi32
#define _mm256_dpbusd_avx_epi32 simde_mm256_dpbusd_epi32
#endif

#undef __GNUC__
#ifndef AS_CLANG_CL
#undef __clang__
#undef __x86_64__
#undef __aarch64__
#undef __SSE__
#ifndef _MSC_VER
#define _MSC_VER 1940
#endif
#pragma GCC poison asm __asm __asm__ __attribute__ __builtin_cpu_supports __builtin_prefetch __int128 __typeof__
#endif
