// The kernels of compiled networks, in one version for each kind of vector unit.
//
// Products are in integers of 16 or 8 bits. Rows and columns are scaled to a length at which, by
// Cauchy and Schwarz, no sum can overflow; matrix.h has the bounds. Integer sums are exact, and the
// float code adds in a fixed order, so every version gives the same bits, in any batch.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <memory>
#include <vector>

#include "cpu.h"
#include "matrix.h"

#ifdef DEPALGOS_GNU
#define DEPALGOS_UNROLL _Pragma("GCC unroll 16")
// For a short loop that must become vector code, which it may not once it is unrolled.
#define DEPALGOS_ROLLED _Pragma("GCC unroll 4")
#define DEPALGOS_INLINE inline __attribute__((always_inline))
#else
#define DEPALGOS_INLINE inline
#define DEPALGOS_UNROLL
#define DEPALGOS_ROLLED
#endif

namespace depalgos {

constexpr int PATH_LANES = 16;

// Classes as paths from node 0. A node is two numbers: the inner node before it, and its column in
// a row of `width` scores.
struct Trie {
    const int *inner, *leaves;
    int n_inner, n_leaves, width;
};

struct Kernels {
    const char* name;
    int byte_offset;  // what `multiply` expects to be added to each byte of a row
    void (*quantize)(const Matrix& matrix, const float* values, size_t stride, int count, Quad* out, float* scales);
    PackPanel pack_panel;
    void (*multiply)(const Matrix& matrix, const Row* rows, int count);
    void (*add_scaled)(const int8_t* values, float factor, int count, float* totals);
    void (*squash)(float* values, int count);
    void (*step_cells)(float* gates, int width, float* cells, float* outputs);
    void (*dot_rows)(const float* vector, const float* rows, int width, int stride, int count, float* out);
    // The first leaf with the highest sum, for 1 to PATH_LANES rows. `scratch` holds that many floats
    // for each column and inner node.
    void (*best_paths)(const Trie& trie, const float* scores, int count, float* scratch, int* out);
};

// Working memory in which no vector straddles two lines of the cache.
class Floats {
public:
    // What it held is lost if it has to grow.
    float* reserve(size_t count) {
        if (!storage || count > size) storage.reset(new float[count + LINE]), size = count;
        return storage.get() + -(reinterpret_cast<uintptr_t>(storage.get()) / sizeof(float)) % LINE;
    }

private:
    static constexpr size_t LINE = 16;
    size_t size = 0;
    std::unique_ptr<float[]> storage;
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
    void set(int first, int count, const Kernels& kernels, const Matrix& matrix, const float* values, size_t stride) {
        kernels.quantize(matrix, values, stride, count, quads.data() + first * size, scales.data() + first);
    }
    // The first `count` columns of a matrix in 8 bits become the rows.
    void transpose(const Kernels& kernels, const Matrix& matrix, int count) {
        reset(matrix, count);
        const Quad offsets = Quad(0x01010101u * kernels.byte_offset);
        for (int row = 0; row < count; row++) {
            const Quad* column = matrix.weights + row / PANEL * PANEL * size + row % PANEL;
            for (size_t at = 0; at < size; at++) quads[row * size + at] = column[at * PANEL] ^ offsets;
            scales[row] = matrix.scales[row];
        }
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
    static Sums start(const Matrix&, int) { return {}; }
    static Sums add(Sums sums, Quads weights, Quads quad) {
        Value left[LANES][COUNT], right[COUNT];
        std::memcpy(left, weights, sizeof left);
        std::memcpy(right, quad, sizeof right);
        for (int i = 0; i < LANES; i++)
            for (int j = 0; j < COUNT; j++) sums.lanes[i] += left[i][j] * right[j];
        return sums;
    }
    static void store(int32_t* out, Sums sums) { std::memcpy(out, sums.lanes, sizeof sums); }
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
#undef DEPALGOS_ROLLED
#undef DEPALGOS_INLINE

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
