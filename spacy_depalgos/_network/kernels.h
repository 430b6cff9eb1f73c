// The kernels of compiled inference, in one version for each kind of vector unit.
//
// Products are in integers of 16 or 8 bits. Rows and columns are scaled to a length at which, by
// Cauchy and Schwarz, no sum can overflow; matrix.h has the bounds. Integer sums are exact, and the
// float code adds in a fixed order, so every version gives the same bits, in any batch.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "cpu.h"
#include "matrix.h"

#ifdef DEPALGOS_GNU
#define DEPALGOS_UNROLL _Pragma("GCC unroll 16")
#else
#define DEPALGOS_UNROLL
#endif

namespace depalgos {

struct Kernels {
    const char* name;
    float (*quantize)(const Matrix& matrix, const float* values, Quad* out);
    void (*multiply)(const Matrix& matrix, const Row* rows, int count);
    void (*step_cells)(const float* gates, int width, float* cells, float* outputs);
    void (*dot_rows)(const float* vector, const float* rows, int width, int stride, int count, float* out);
};

inline float at_least(float x, float bound) { return x > bound ? x : bound; }
inline float at_most(float x, float bound) { return x < bound ? x : bound; }

// Rows of floats, rounded for their product with a matrix. They start as zeros.
class RoundedRows {
public:
    void reset(const Matrix& matrix, int count) {
        size = matrix.quads;
        quads.assign(size * count, 0);
        scales.assign(count, 0);
    }
    void set(int row, const Kernels& kernels, const Matrix& matrix, const float* values) {
        scales[row] = kernels.quantize(matrix, values, &quads[row * size]);
    }
    Row product(int row, const float* start, float* out) const { return {&quads[row * size], scales[row], start, out}; }

private:
    size_t size = 0;
    std::vector<Quad> quads;
    std::vector<float> scales;
};

// Each version defines TARGET, the tile of ROWS by VECTORS sums that fits its registers, and two ways
// to add up the products of quads: Wide for 16 bits and Narrow for 8. WITH_EIGHT keeps its code only
// where there is the Eight of eight_floats.h.
#define WITH_EIGHT(...)
#define TARGET
namespace plain {
constexpr int LANES = 16, ROWS = 2, VECTORS = 1;
using Quads = const Quad*;
inline Quads load(const Quad* quads) { return quads; }
inline Quads repeat(const Quad* quad) { return quad; }
template <class Value>
struct Products {
    static constexpr int OFFSET = 0, COUNT = sizeof(Quad) / sizeof(Value);
    struct Sums { int32_t lanes[LANES]; };
    static Sums zero() { return {}; }
    static Sums add(Sums sums, Quads weights, Quads quad) {
        Value left[LANES][COUNT], right[COUNT];
        std::memcpy(left, weights, sizeof left);
        std::memcpy(right, quad, sizeof right);
        for (int i = 0; i < LANES; i++)
            for (int j = 0; j < COUNT; j++) sums.lanes[i] += left[i][j] * right[j];
        return sums;
    }
    static void store(int32_t* out, Sums sums, const Matrix&, int) { std::memcpy(out, sums.lanes, sizeof sums); }
};
using Wide = Products<int16_t>;
using Narrow = Products<int8_t>;
#include "kernel_loops.h"
}  // namespace plain
#undef TARGET

#ifdef DEPALGOS_NEON
#include "kernels_arm.h"
#endif
#ifdef DEPALGOS_X86
#include "kernels_x86.h"
#endif
#undef WITH_EIGHT
#undef DEPALGOS_UNROLL

// The versions that this CPU can run, the fastest first.
inline std::vector<Kernels> usable_kernels() {
    std::vector<Kernels> usable;
#if defined(DEPALGOS_X86) || defined(DEPALGOS_NEON)
    add_vector_kernels(usable);
#endif
    usable.push_back(plain::kernels("plain"));
    return usable;
}

}  // namespace depalgos
