// An affine layer's weights as integers, in the order in which kernels.h reads them.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

namespace depalgos {

// The values of two neighbouring inputs in 16 bits each, or of four in 8 bits.
using Quad = int32_t;

constexpr int PANEL = 16, PADDED_COLUMNS = 2 * PANEL;
// With 16 bits, each row and each column has this length, and their product fits 32 bits.
constexpr float WIDE_LENGTH = 32000;
// x86 multiplies signed bytes by unsigned ones, so it adds this to a row and starts the sums that much lower.
constexpr int BYTE_OFFSET = 128;
// With more inputs than this, too few of 8 bits would be left for each.
constexpr int MOST_NARROW_INPUTS = 384;

// With 8 bits, AVX2 sums the first two values of each quad in 16 bits, and the last two likewise. So
// each of those halves of a row or column has at most the length 181, less what rounding can add.
inline float narrow_length(int quads) { return 181 - 0.5f * std::sqrt(2.f * quads); }

struct Matrix {
    const Quad* weights;  // [outputs / PANEL][quads][PANEL]
    const float* scales;
    const float* bias;
    // Minus what BYTE_OFFSET adds to a column's sum, and to its halves, modulo 16 bits each.
    const int32_t* starts;
    const Quad* starts_of_halves;
    int inputs, quads;
    int outputs;  // padded to a multiple of PADDED_COLUMNS
    bool is_narrow;
};

// One row of a product: `out` becomes `start` plus the row times the matrix.
struct Row {
    const Quad* values;
    float scale;
    const float* start;
    float* out;
};

// Rounds up to PANEL columns of [inputs][stride] floats to 8 bits. kernel_loops.h has the versions.
using PackPanel = void (*)(const float* weights, size_t stride, int inputs, int columns, Quad* out, float* scales,
                           int32_t* starts, Quad* starts_of_halves);

class PackedMatrix {
public:
    Matrix matrix{};

    // `weights` is [inputs][outputs], and finite. Without a `bias`, that is zero.
    void pack(const float* weights, const float* bias, int inputs, int outputs, bool narrow, PackPanel pack_panel) {
        narrow = narrow && inputs <= MOST_NARROW_INPUTS;
        const int per_quad = narrow ? 4 : 2, quads = (inputs + per_quad - 1) / per_quad;
        const int padded = (outputs + PADDED_COLUMNS - 1) / PADDED_COLUMNS * PADDED_COLUMNS;
        // Aligned, so that no vector load straddles two lines of the cache.
        storage.assign(size_t(padded) * quads + PANEL, 0);
        Quad* panels = storage.data() + -(reinterpret_cast<uintptr_t>(storage.data()) / sizeof(Quad)) % PANEL;
        scales.assign(padded, 0), offsets.assign(padded, 0), starts.assign(padded, 0), halves.assign(padded, 0);
        if (bias) std::copy_n(bias, outputs, offsets.begin());
        matrix = {panels, scales.data(), offsets.data(), starts.data(), halves.data(), inputs, quads, padded, narrow};
        if (narrow) {
            for (int at = 0; at < outputs; at += PANEL)
                pack_panel(weights + at, outputs, inputs, std::min(PANEL, outputs - at), panels + size_t(at) * quads,
                           &scales[at], &starts[at], &halves[at]);
            return;
        }
        std::vector<float> values(quads * per_quad, 0);
        for (int column = 0; column < outputs; column++) {
            for (int i = 0; i < inputs; i++) values[i] = weights[size_t(i) * outputs + column];
            pack_wide(values, column, panels + size_t(column / PANEL) * PANEL * quads + column % PANEL);
        }
    }

private:
    std::vector<Quad> storage, halves;
    std::vector<float> scales, offsets;
    std::vector<int32_t> starts;

    void pack_wide(const std::vector<float>& values, int column, Quad* out) {
        double squares = 0;
        for (double value : values) squares += value * value;
        const float scale = scales[column] = float(std::max(std::sqrt(squares) / WIDE_LENGTH, 1e-30));
        for (size_t i = 0; i < values.size(); i += 2, out += PANEL) {
            const int16_t pair[] = {int16_t(std::lrint(values[i] / scale)), int16_t(std::lrint(values[i + 1] / scale))};
            std::memcpy(out, pair, sizeof pair);
        }
    }
};

}  // namespace depalgos
