// The loops of kernels.h, which includes this once for each vector unit. That defines TARGET, the
// tile of ROWS by VECTORS sums that fits the registers, and how to multiply pairs of integers.

constexpr int COLUMNS = VECTORS * LANES;
constexpr int BLOCK = 48;  // rows that stay in the cache while the whole matrix passes

template <int HEIGHT>
TARGET DEPALGOS_INLINE void write_tile(const Matrix& matrix, const Row* rows, int column, const int32_t (&totals)[HEIGHT][COLUMNS]) {
    const float* scales = matrix.scales + column;
    for (int r = 0; r < HEIGHT; r++) {
        // Through a copy, because `start` may be `out`.
        float results[COLUMNS];
        const float *start = rows[r].start + column, scale = rows[r].scale;
        for (int c = 0; c < COLUMNS; c++) results[c] = start[c] + totals[r][c] * scale * scales[c];
        float* out = rows[r].out + column;
        for (int c = 0; c < COLUMNS; c++) out[c] = results[c];
    }
}

template <int HEIGHT>
TARGET inline void multiply_tile(const Matrix& matrix, const Row* rows, int column) {
    Sums sums[HEIGHT][VECTORS];
    const int16_t* values[HEIGHT];
    const int16_t* weights[VECTORS];
    DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++) {
        const size_t first = column + v * LANES;
        weights[v] = matrix.weights + first / PANEL * PANEL * matrix.inputs + first % PANEL * 2;
        DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) sums[r][v] = zero();
    }
    DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) values[r] = rows[r].values;
    for (size_t input = 0, end = matrix.inputs; input < end; input += 2) {
        Pairs loaded[VECTORS];
        DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++) loaded[v] = load(weights[v] + input * PANEL);
        DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) {
            const Pairs pair = repeat(values[r] + input);
            DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++)
                sums[r][v] = add_products(sums[r][v], loaded[v], pair);
        }
    }
    int32_t totals[HEIGHT][COLUMNS];
    DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++)
        DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++) store(totals[r] + v * LANES, sums[r][v]);
    write_tile<HEIGHT>(matrix, rows, column, totals);
}

template <int HEIGHT>
TARGET inline void multiply_rows(const Matrix& matrix, const Row* rows, int count, int column) {
    for (; count >= HEIGHT; count -= HEIGHT, rows += HEIGHT) multiply_tile<HEIGHT>(matrix, rows, column);
    if constexpr (HEIGHT > 1)
        if (count) multiply_rows<HEIGHT - 1>(matrix, rows, count, column);
}

TARGET inline void multiply(const Matrix& matrix, const Row* rows, int count) {
    for (int first = 0; first < count; first += BLOCK)
        for (int column = 0; column < matrix.outputs; column += COLUMNS)
            multiply_rows<ROWS>(matrix, rows + first, std::min(BLOCK, count - first), column);
}

TARGET inline float dot(const float* left, const float* right, int count) {
    float sums[8] = {}, rest = 0;
    int at = 0;
#ifdef __GNUC__
    typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));
    Eight total = {};
    for (; at + 8 <= count; at += 8) total += *(const Eight*)(left + at) * *(const Eight*)(right + at);
    *(Eight*)sums = total;
#else
    for (; at + 8 <= count; at += 8)
        for (int i = 0; i < 8; i++) sums[i] += left[at + i] * right[at + i];
#endif
    for (; at < count; at++) rest += left[at] * right[at];
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + rest;
}

TARGET inline void dot_rows(const float* vector, const float* rows, int width, int stride, int count, float* out) {
    for (int row = 0; row < count; row++) out[row] = dot(vector, rows + size_t(row) * stride, width);
}

// Return what the integers must be multiplied by. An odd count is padded with a zero.
TARGET inline float quantize(const float* __restrict values, int count, int16_t* __restrict out) {
    const float length = std::sqrt(dot(values, values, count));
    if (count % 2) out[count] = 0;
    if (!(length > 1e-20f && length < 1e20f)) return std::fill_n(out, count, int16_t(0)), 0.f;
    // The offset makes truncation round to the nearest.
    const float factor = NORM / length;
    for (int i = 0; i < count; i++) out[i] = int16_t(int32_t(values[i] * factor + 32768.5f) - 32768);
    return length / NORM;
}

// Lambert's continued fraction, which is within 0.0001 of tanh.
TARGET inline float squash(float x) {
    x = x > -4.97f ? x : -4.97f;
    x = x < 4.97f ? x : 4.97f;
    const float square = x * x;
    return x * (135135 + square * (17325 + square * (378 + square))) /
           (135135 + square * (62370 + square * (3150 + square * 28)));
}

// One LSTM step after its products, as lstm_cells.pyx does it for training.
TARGET inline void step_cells(const float* __restrict gates, int width, float* __restrict cells, float* __restrict outputs) {
    for (int i = 0; i < width; i++)
        cells[i] = (0.5f + 0.5f * squash(gates[width + i])) * cells[i] +
                   (0.5f + 0.5f * squash(gates[i])) * squash(gates[3 * width + i]);
    for (int i = 0; i < width; i++)
        outputs[i] = (0.5f + 0.5f * squash(gates[2 * width + i])) * squash(cells[i]);
}

inline Kernels kernels(const char* name) {
    return {name, quantize, multiply, step_cells, dot_rows};
}
