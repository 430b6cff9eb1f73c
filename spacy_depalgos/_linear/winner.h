// The highest of many scores, found without a branch for each: those are mispredicted too often.
#pragma once
#include <algorithm>
#include <cmath>

#include "cpu.h"

namespace depalgos {

constexpr int LANES = 4;

// The two highest scores in each lane; score i is in lane i % LANES.
inline void find_top_two(const float* scores, int count, float* best, float* second) {
#ifdef DEPALGOS_X86
    __m128 top = _mm_set1_ps(-INFINITY), next = top;
    for (int at = 0; at < count; at += LANES) {
        const __m128 group = _mm_loadu_ps(scores + at);
        next = _mm_max_ps(next, _mm_min_ps(top, group));
        top = _mm_max_ps(top, group);
    }
    _mm_storeu_ps(best, top);
    _mm_storeu_ps(second, next);
#else
    for (int lane = 0; lane < LANES; lane++) {
        best[lane] = second[lane] = -INFINITY;
        for (int at = lane; at < count; at += LANES) {
            second[lane] = std::max(second[lane], std::min(best[lane], scores[at]));
            best[lane] = std::max(best[lane], scores[at]);
        }
    }
#endif
}

// The index of the first highest score, and its lead over the rest. `scores` is padded with -inf
// to a multiple of LANES.
inline int find_winner(const float* scores, int count, float* margin) {
    float best[LANES], second[LANES];
    find_top_two(scores, count, best, second);
    for (int lane = 1; lane < LANES; lane++) {
        second[0] = std::max({second[0], second[lane], std::min(best[0], best[lane])});
        best[0] = std::max(best[0], best[lane]);
    }
    *margin = second[0] == -INFINITY ? INFINITY : best[0] - second[0];
    // The last is the answer if no other is, also when a diverged model gives NaN.
    return int(std::find(scores, scores + count - 1, best[0]) - scores);
}

}  // namespace depalgos
