// Sums of rows of weights, with vector code chosen for the CPU at run time.
#pragma once
#include <cstdint>
#include <cstring>

#include "cpu.h"

namespace depalgos {

constexpr int ROW_BLOCK = 32;  // wide rows are a multiple of this

// Every path adds in the same order, so results do not depend on the CPU.
template <class Sum, class Weight>
inline void add_rows_plainly(const Weight* table, const uint32_t* rows, int count, int width,
                             float scale, float* scores) {
    for (int start = 0; start < width; start += ROW_BLOCK) {
        Sum sums[ROW_BLOCK] = {};
        for (int i = 0; i < count; i++)
            for (int j = 0; j < ROW_BLOCK; j++) sums[j] += table[rows[i] + start + j];
        for (int j = 0; j < ROW_BLOCK; j++) scores[start + j] = sums[j] * scale;
    }
}

#ifdef DEPALGOS_X86
// So many blocks of each row, in one pass with the sums in registers.
template <int BLOCKS>
DEPALGOS_TARGET("avx2")
inline void add_packed_blocks(const int8_t* table, const uint32_t* rows, int count,
                              float scale, float* scores) {
    __m256i sums[2 * BLOCKS] = {};
    for (int i = 0; i < count; i++) {
        const __m128i* row = reinterpret_cast<const __m128i*>(table + rows[i]);
        for (int j = 0; j < 2 * BLOCKS; j++)
            sums[j] = _mm256_add_epi16(sums[j], _mm256_cvtepi8_epi16(_mm_loadu_si128(row + j)));
    }
    alignas(32) int16_t totals[BLOCKS * ROW_BLOCK];
    for (int j = 0; j < 2 * BLOCKS; j++) reinterpret_cast<__m256i*>(totals)[j] = sums[j];
#ifdef DEPALGOS_GNU
    for (int j = 0; j < BLOCKS * ROW_BLOCK; j++) scores[j] = totals[j] * scale;
#else
    // Microsoft's compiler would not use AVX2 for that loop.
    for (int j = 0; j < BLOCKS * ROW_BLOCK; j += 8) {
        const __m256i eight = _mm256_cvtepi16_epi32(_mm_load_si128(reinterpret_cast<const __m128i*>(totals + j)));
        _mm256_storeu_ps(scores + j, _mm256_mul_ps(_mm256_cvtepi32_ps(eight), _mm256_set1_ps(scale)));
    }
#endif
}

DEPALGOS_TARGET("avx2")
inline void add_packed_rows_avx2(const int8_t* table, const uint32_t* rows, int count,
                                 int width, float scale, float* scores) {
    int at = 0;
    for (; at + 4 * ROW_BLOCK <= width; at += 4 * ROW_BLOCK)
        add_packed_blocks<4>(table + at, rows, count, scale, scores + at);
    for (; at + 2 * ROW_BLOCK <= width; at += 2 * ROW_BLOCK)
        add_packed_blocks<2>(table + at, rows, count, scale, scores + at);
    if (at < width) add_packed_blocks<1>(table + at, rows, count, scale, scores + at);
}

DEPALGOS_TARGET("avx2")
inline void add_float_rows_avx2(const float* table, const uint32_t* rows, int count,
                                int width, float* scores) {
    for (int start = 0; start < width; start += ROW_BLOCK) {
        __m256 sums[4] = {};
        for (int i = 0; i < count; i++)
            for (int j = 0; j < 4; j++)
                sums[j] = _mm256_add_ps(sums[j], _mm256_loadu_ps(table + rows[i] + start + 8 * j));
        for (int j = 0; j < 4; j++) _mm256_storeu_ps(scores + start + 8 * j, sums[j]);
    }
}
#endif

// Rows of four.
inline void add_packed_quads(const int8_t* table, const uint32_t* rows, int count, float scale,
                             float* scores) {
    int16_t sums[8] = {};
#ifdef DEPALGOS_X86  // SSE2 is enough, and every such CPU has it
    __m128i total = _mm_setzero_si128();
    for (int i = 0; i < count; i++) {
        int32_t quad;
        std::memcpy(&quad, table + rows[i], sizeof quad);
        const __m128i bytes = _mm_cvtsi32_si128(quad);
        total = _mm_add_epi16(total, _mm_srai_epi16(_mm_unpacklo_epi8(bytes, bytes), 8));
    }
    std::memcpy(sums, &total, sizeof sums);
#else
    for (int i = 0; i < count; i++)
        for (int j = 0; j < 4; j++) sums[j] += table[rows[i] + j];
#endif
    for (int j = 0; j < 4; j++) scores[j] = sums[j] * scale;
}

inline void add_packed_rows(const int8_t* table, const uint32_t* rows, int count, int width,
                            float scale, float* scores) {
#ifdef DEPALGOS_X86
    if (CPU.avx2) return add_packed_rows_avx2(table, rows, count, width, scale, scores);
#endif
    add_rows_plainly<int16_t>(table, rows, count, width, scale, scores);
}

inline void add_float_rows(const float* table, const uint32_t* rows, int count, int width,
                           float* scores) {
#ifdef DEPALGOS_X86
    if (CPU.avx2) return add_float_rows_avx2(table, rows, count, width, scores);
#endif
    add_rows_plainly<float>(table, rows, count, width, 1, scores);
}

}  // namespace depalgos
