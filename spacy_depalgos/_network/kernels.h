// The kernels of compiled inference, in one version for each kind of vector unit.
//
// Products are in 16-bit integers, which doubles their rate. Each row and each column is scaled to
// the length NORM, so by Cauchy and Schwarz no sum can overflow. Integer sums are exact, and the
// float code adds in a fixed order, so every version gives the same bits, in any batch.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define DEPALGOS_X86
#elif defined(__aarch64__) && defined(__GNUC__)
#include <arm_neon.h>
#define DEPALGOS_NEON
#endif

#ifdef __GNUC__
#define DEPALGOS_UNROLL _Pragma("GCC unroll 16")
#define DEPALGOS_INLINE inline __attribute__((always_inline))
#else
#define DEPALGOS_UNROLL
#define DEPALGOS_INLINE inline
#endif

namespace depalgos {

constexpr int PANEL = 16;
constexpr float NORM = 32000;

// `weights` is [outputs / PANEL][inputs / 2][PANEL][2]. `inputs` is even, and `outputs` a multiple
// of 2 * PANEL.
struct Matrix {
    const int16_t* weights;
    const float* scales;
    const float* bias;
    int inputs;
    int outputs;
    // For winograd.h: each column's products with itself, and each panel's largest magnitude.
    const int32_t* own_products;
    const int32_t* largest;
};

// One row of a product: `out` becomes `start` plus the row times the matrix.
struct Row {
    const int16_t* values;
    float scale;
    const float* start;
    float* out;
};

struct Kernels {
    const char* name;
    float (*quantize)(const float* values, int count, int16_t* out);
    void (*multiply)(const Matrix& matrix, const Row* rows, int count);
    void (*step_cells)(const float* gates, int width, float* cells, float* outputs);
    void (*dot_rows)(const float* vector, const float* rows, int width, int stride, int count, float* out);
};

#define TARGET
namespace plain {
constexpr int LANES = 16, ROWS = 2, VECTORS = 1;
struct Sums { int32_t lanes[LANES]; };
using Pairs = const int16_t*;
inline Sums zero() { return {}; }
inline Pairs load(const int16_t* pairs) { return pairs; }
inline Pairs repeat(const int16_t* pair) { return pair; }
inline Sums add_products(Sums sums, Pairs weights, Pairs pair) {
    for (int i = 0; i < LANES; i++) sums.lanes[i] += weights[2 * i] * pair[0] + weights[2 * i + 1] * pair[1];
    return sums;
}
inline void store(int32_t* out, Sums sums) { std::memcpy(out, sums.lanes, sizeof sums); }
#include "kernel_loops.h"
}  // namespace plain

#ifdef DEPALGOS_NEON
namespace neon {
constexpr int LANES = 4, ROWS = 3, VECTORS = 4;
struct Sums { int32x4_t low, high; };
using Pairs = int16x8_t;
inline Sums zero() { return {vdupq_n_s32(0), vdupq_n_s32(0)}; }
inline Pairs load(const int16_t* pairs) { return vld1q_s16(pairs); }
inline Pairs repeat(const int16_t* pair) {
    int32_t both;
    std::memcpy(&both, pair, sizeof both);
    return vreinterpretq_s16_s32(vdupq_n_s32(both));
}
inline Sums add_products(Sums sums, Pairs weights, Pairs pair) {
    return {vmlal_s16(sums.low, vget_low_s16(weights), vget_low_s16(pair)),
            vmlal_high_s16(sums.high, weights, pair)};
}
inline void store(int32_t* out, Sums sums) { vst1q_s32(out, vpaddq_s32(sums.low, sums.high)); }
#include "kernel_loops.h"
}  // namespace neon
#endif
#undef TARGET

#ifdef DEPALGOS_X86
#define TARGET __attribute__((target("avx2")))
namespace avx2 {
constexpr int LANES = 8, ROWS = 6, VECTORS = 2;
using Sums = __m256i;
using Pairs = __m256i;
TARGET inline Sums zero() { return _mm256_setzero_si256(); }
TARGET inline Pairs load(const int16_t* pairs) { return _mm256_loadu_si256((const __m256i*)pairs); }
TARGET inline Pairs repeat(const int16_t* pair) {
    int32_t both;
    std::memcpy(&both, pair, sizeof both);
    return _mm256_set1_epi32(both);
}
TARGET inline Sums add_products(Sums sums, Pairs weights, Pairs pair) {
    // Given intrinsics, the compiler multiplies ahead and runs out of registers.
    Sums products;
    asm("vpmaddwd %3, %2, %1\n\tvpaddd %1, %0, %0" : "+x"(sums), "=&x"(products) : "x"(weights), "x"(pair));
    return sums;
}
TARGET inline void store(int32_t* out, Sums sums) { _mm256_storeu_si256((__m256i*)out, sums); }
#include "kernel_loops.h"
#include "winograd.h"
}  // namespace avx2
#undef TARGET

#define TARGET __attribute__((target("avx512f,avx512bw")))
namespace avx512 {
constexpr int LANES = 16, ROWS = 8, VECTORS = 2;
using Sums = __m512i;
using Pairs = __m512i;
TARGET inline Sums zero() { return _mm512_setzero_si512(); }
TARGET inline Pairs load(const int16_t* pairs) { return _mm512_loadu_si512(pairs); }
TARGET inline Pairs repeat(const int16_t* pair) {
    int32_t both;
    std::memcpy(&both, pair, sizeof both);
    return _mm512_set1_epi32(both);
}
TARGET inline Sums add_products(Sums sums, Pairs weights, Pairs pair) {
    return _mm512_add_epi32(sums, _mm512_madd_epi16(weights, pair));
}
TARGET inline void store(int32_t* out, Sums sums) { _mm512_storeu_si512(out, sums); }
#include "kernel_loops.h"
}  // namespace avx512
#undef TARGET
#endif

#undef DEPALGOS_UNROLL
#undef DEPALGOS_INLINE

// The versions that this CPU can run, the fastest first.
inline std::vector<Kernels> usable_kernels() {
    std::vector<Kernels> usable;
#ifdef DEPALGOS_X86
    if (__builtin_cpu_supports("avx512bw")) usable.push_back(avx512::kernels("avx512"));
    if (__builtin_cpu_supports("avx2")) {
        // Only Zen 2 prefers Winograd's version. Other CPUs list it so that the tests run it.
        Kernels first = avx2::kernels("avx2"), second = avx2::winograd_kernels();
        if (__builtin_cpu_is("znver2")) std::swap(first, second);
        usable.push_back(first);
        usable.push_back(second);
    }
#endif
#ifdef DEPALGOS_NEON
    usable.push_back(neon::kernels("neon"));
#endif
    usable.push_back(plain::kernels("plain"));
    return usable;
}

}  // namespace depalgos
