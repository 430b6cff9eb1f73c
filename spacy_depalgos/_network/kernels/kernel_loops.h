// The loops of kernels.h, which are included once for each of its versions.

constexpr int BLOCK = 48;  // rows that stay in the cache while the whole matrix passes

template <class Products, int HEIGHT, int WIDTH>
TARGET DEPALGOS_INLINE void multiply_tile(const Matrix& matrix, const Row* rows, int column) {
    constexpr int COLUMNS = WIDTH * LANES;
    static_assert(COLUMNS % PANEL == 0 && PADDED_COLUMNS % COLUMNS == 0);
    typename Products::Sums sums[HEIGHT][WIDTH];
    const Quad* values[HEIGHT];
    const size_t end = matrix.quads;
    const Quad* weights = matrix.weights + column * end;
    DEPALGOS_UNROLL for (int v = 0; v < WIDTH; v++)
        DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) sums[r][v] = Products::start(matrix, column + v * LANES);
    DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) values[r] = rows[r].values;
    size_t at = 0;
    do {
        Quads loaded[WIDTH];
        DEPALGOS_UNROLL for (int v = 0; v < WIDTH; v++)
            loaded[v] = load(weights + (v * LANES / PANEL * end + at) * PANEL + v * LANES % PANEL);
        DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) {
            const Quads quad = repeat(values[r] + at);
            DEPALGOS_UNROLL for (int v = 0; v < WIDTH; v++) sums[r][v] = Products::add(sums[r][v], loaded[v], quad);
        }
    } while (++at < end);
    int32_t totals[HEIGHT][COLUMNS];
    DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++)
        DEPALGOS_UNROLL for (int v = 0; v < WIDTH; v++) Products::store(totals[r] + v * LANES, sums[r][v]);
    const float* scales = matrix.scales + column;
    // Each step is taken for all the rows, so that none waits for its own last one.
    WITH_EIGHT({
        constexpr int COUNT = COLUMNS / 8;
        Eight products[HEIGHT][COUNT];
        DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++)
            DEPALGOS_UNROLL for (int e = 0; e < COUNT; e++) products[r][e] = Eight::load(totals[r] + 8 * e) * rows[r].scale;
        DEPALGOS_UNROLL for (int e = 0; e < COUNT; e++)
            DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) products[r][e] = products[r][e] * Eight::load(scales + 8 * e);
        DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++)
            DEPALGOS_UNROLL for (int e = 0; e < COUNT; e++) products[r][e] = Eight::load(rows[r].start + column + 8 * e) + products[r][e];
        DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) {
            float* out = rows[r].out + column;
            DEPALGOS_UNROLL for (int e = 0; e < COUNT; e++) products[r][e].store(out + 8 * e);
        }
        return;
    })
    DEPALGOS_UNROLL for (int r = 0; r < HEIGHT; r++) {
        // Through a copy, because `start` may be `out`.
        float results[COLUMNS];
        const float *start = rows[r].start + column, scale = rows[r].scale;
        for (int c = 0; c < COLUMNS; c++) results[c] = start[c] + totals[r][c] * scale * scales[c];
        float* out = rows[r].out + column;
        for (int c = 0; c < COLUMNS; c++) out[c] = results[c];
    }
}

template <class Products, int HEIGHT>
TARGET inline void multiply_rows(const Matrix& matrix, const Row* rows, int count, int column) {
    for (; count >= HEIGHT; count -= HEIGHT, rows += HEIGHT) multiply_tile<Products, HEIGHT, VECTORS>(matrix, rows, column);
    if constexpr (HEIGHT > 1)
        if (count) multiply_rows<Products, HEIGHT - 1>(matrix, rows, count, column);
}

template <class Products>
TARGET inline void multiply_by(const Matrix& matrix, const Row* rows, int count) {
    if (count == 1) {  // as in each step through a lone sentence, which leaves registers for a wider tile
        for (int column = 0; column < matrix.outputs; column += PADDED_COLUMNS)
            multiply_tile<Products, 1, PADDED_COLUMNS / LANES>(matrix, rows, column);
        return;
    }
    for (int first = 0; first < count; first += BLOCK)
        for (int column = 0; column < matrix.outputs; column += VECTORS * LANES)
            multiply_rows<Products, ROWS>(matrix, rows + first, std::min(BLOCK, count - first), column);
}

TARGET inline void multiply(const Matrix& matrix, const Row* rows, int count) {
    if (matrix.is_narrow) multiply_by<Narrow>(matrix, rows, count);
    else multiply_by<Wide>(matrix, rows, count);
}

// Sum the products of as many values as make whole eights, place by place. Return how many they are.
TARGET inline int add_eights(const float* left, const float* right, int count, float (&sums)[8]) {
    int at = 0;
#ifdef DEPALGOS_GNU
    typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));
    Eight total = {};
    for (; at + 8 <= count; at += 8) total += *(const Eight*)(left + at) * *(const Eight*)(right + at);
    *(Eight*)sums = total;
#else
    std::fill_n(sums, 8, 0.f);
    WITH_EIGHT({
        Eight total = 0.f;
        for (; at + 8 <= count; at += 8) total = total + Eight::load(left + at) * Eight::load(right + at);
        total.store(sums);
    })
    for (; at + 8 <= count; at += 8)
        for (int i = 0; i < 8; i++) sums[i] += left[at + i] * right[at + i];
#endif
    return at;
}

TARGET inline float dot(const float* left, const float* right, int count) {
    float sums[8], rest = 0;
    for (int at = add_eights(left, right, count, sums); at < count; at++) rest += left[at] * right[at];
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) + rest;
}

#ifdef DEPALGOS_GNU
// As `dot`, for eight rows whose width is a multiple of 8. Their sums do not wait for each other.
TARGET inline void dot_eight_rows(const float* vector, const float* rows, int width, size_t stride, float* out) {
    typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));
    Eight totals[8];
    DEPALGOS_UNROLL for (int r = 0; r < 8; r++) totals[r] = Eight{};
    for (int at = 0; at < width; at += 8)
        DEPALGOS_UNROLL for (int r = 0; r < 8; r++)
            totals[r] += *(const Eight*)(vector + at) * *(const Eight*)(rows + r * stride + at);
    Eight fours[4], twos[2];
    DEPALGOS_UNROLL for (int r = 0; r < 4; r++) {
        const Eight a = totals[r], b = totals[r + 4];
        fours[r] = Eight{a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]} + Eight{a[4], a[5], a[6], a[7], b[4], b[5], b[6], b[7]};
    }
    DEPALGOS_UNROLL for (int r = 0; r < 2; r++) {
        const Eight a = fours[2 * r], b = fours[2 * r + 1];
        twos[r] = Eight{a[0], a[1], b[0], b[1], a[4], a[5], b[4], b[5]} + Eight{a[2], a[3], b[2], b[3], a[6], a[7], b[6], b[7]};
    }
    const Eight a = twos[0], b = twos[1];
    *(Eight*)out = Eight{a[0], a[2], b[0], b[2], a[4], a[6], b[4], b[6]} + Eight{a[1], a[3], b[1], b[3], a[5], a[7], b[5], b[7]};
}
#endif

TARGET inline void dot_rows(const float* vector, const float* rows, int width, int stride, int count, float* out) {
#ifdef DEPALGOS_GNU
    if (count >= 8 && width % 8 == 0) {
        for (int row = 0; row < count; row += 8) {
            const size_t first = std::min(row, count - 8);
            dot_eight_rows(vector, rows + first * stride, width, stride, out + first);
        }
        return;
    }
#endif
    for (int row = 0; row < count; row++) out[row] = dot(vector, rows + size_t(row) * stride, width);
}

TARGET inline float quantize_wide(const float* __restrict values, int count, Quad* __restrict quads) {
    const float length = std::sqrt(dot(values, values, count));
    if (!(length > 1e-20f && length < 1e20f)) return 0;
    const float factor = WIDE_LENGTH / length;
    char* out = reinterpret_cast<char*>(quads);
    // The offset makes truncation round to the nearest.
    int i = 0;
    WITH_EIGHT(for (; i + 8 <= count; i += 8)
        (Eight::load(values + i) * factor + 32768.5f).store_int16(out + i * sizeof(int16_t), -32768);)
    for (; i < count; i++) {
        const int16_t whole = int16_t(int32_t(values[i] * factor + 32768.5f) - 32768);
        std::memcpy(out + i * sizeof whole, &whole, sizeof whole);
    }
    return length / WIDE_LENGTH;
}

// What one step of a row's bytes stands for, or 0 if it has no size that can be rounded.
TARGET inline float narrow_scale(const float* values, int count, float length) {
    float sums[8], largest = 0;
    int summed = 0, compared = 0;
    WITH_EIGHT({
        Eight total = 0.f, widest = 0.f;
        for (; summed + 8 <= count; summed += 8) {
            const Eight some = Eight::load(values + summed);
            total = total + some * some, widest = at_least(some.magnitudes(), widest);
        }
        total.store(sums);
        largest = widest.largest(), compared = summed;
    })
    if (!summed) summed = add_eights(values, values, count, sums);
    for (; summed < count; summed++) sums[summed % 8] += values[summed] * values[summed];
    const float halves[] = {(sums[0] + sums[4]) + (sums[1] + sums[5]), (sums[2] + sums[6]) + (sums[3] + sums[7])};
    if (!(halves[0] + halves[1] > 1e-30f && halves[0] + halves[1] < 1e30f)) return 0;
    // Magnitudes compare as their bits do, and compilers vectorize a maximum only of integers.
    int32_t most, bits;
    std::memcpy(&most, &largest, sizeof most);
    for (; compared < count; compared++) {
        std::memcpy(&bits, values + compared, sizeof bits);
        most = std::max(most, bits & INT32_MAX);
    }
    std::memcpy(&largest, &most, sizeof largest);
    return std::max(std::sqrt(std::max(halves[0], halves[1])) / length, largest / 127);
}

TARGET inline void round_to_bytes(const float* __restrict values, int count, float factor, uint8_t* __restrict out) {
    int i = 0;
    WITH_EIGHT(for (; i + 16 <= count; i += 16) {
        const Eight first = Eight::load(values + i) * factor + 128.5f, second = Eight::load(values + i + 8) * factor + 128.5f;
        Eight::store_uint8(first, second, out + i, Narrow::OFFSET - 128);
    })
    for (; i < count; i++) out[i] = uint8_t(int32_t(values[i] * factor + 128.5f) - 128 + Narrow::OFFSET);
}

// `scales` gets what each row's integers must be multiplied by. If that is 0 they are left as they
// were, and so is any padding, whose weights are 0.
TARGET inline void quantize(const Matrix& matrix, const float* values, size_t stride, int count, Quad* out, float* scales) {
    const int inputs = matrix.inputs;
    const size_t quads = matrix.quads;
    if (!matrix.is_narrow) {
        for (int row = 0; row < count; row++) scales[row] = quantize_wide(values + row * stride, inputs, out + row * quads);
        return;
    }
    // All the scales first, so that no row waits for its square root.
    const float length = narrow_length(matrix.quads);
    for (int row = 0; row < count; row++) scales[row] = narrow_scale(values + row * stride, inputs, length);
    for (int row = 0; row < count; row++)
        if (scales[row]) round_to_bytes(values + row * stride, inputs, 1 / scales[row], reinterpret_cast<uint8_t*>(out + row * quads));
}

// A column to a lane. Training packs a matrix for each product, so this has to be vector code too.
TARGET inline void pack_panel(const float* weights, size_t stride, int inputs, int columns, Quad* __restrict out,
                              float* scales, int32_t* starts, Quad* starts_of_halves) {
    const int quads = (inputs + 3) / 4;
    float values[MOST_NARROW_INPUTS][PANEL];
    if (columns == PANEL) {
        for (int i = 0; i < inputs; i++) std::memcpy(values[i], weights + i * stride, sizeof values[i]);
        std::memset(values + inputs, 0, (4 * quads - inputs) * sizeof values[0]);
    } else {
        std::memset(values, 0, 4 * quads * sizeof values[0]);
        for (int i = 0; i < inputs; i++) std::copy_n(weights + i * stride, columns, values[i]);
    }
    double squares[2][PANEL] = {}, largest_pairs[PANEL] = {};
    for (int i = 0; i < 4 * quads; i += 4)
        DEPALGOS_ROLLED for (int c = 0; c < PANEL; c++) {
            const double w = values[i][c], x = values[i + 1][c], y = values[i + 2][c], z = values[i + 3][c];
            squares[0][c] += w * w + x * x, squares[1][c] += y * y + z * z;
            const double first = std::abs(w) + std::abs(x), second = std::abs(y) + std::abs(z);
            const double larger = first > second ? first : second;
            largest_pairs[c] = larger > largest_pairs[c] ? larger : largest_pairs[c];
        }
    float steps[PANEL];
    for (int c = 0; c < PANEL; c++) {
        // Two neighbouring weights times two unsigned bytes must fit 16 bits as well.
        const double by_length = std::sqrt(std::max(squares[0][c], squares[1][c])) / narrow_length(quads);
        steps[c] = float(std::max({by_length, largest_pairs[c] / 127, 1e-30}));
    }
    // Adding this rounds to the nearest whole number, and leaves it in the lowest bits.
    constexpr float ROUNDER = 12582912.f;
    constexpr uint32_t ROUNDER_BITS = 0x4B400000;
    uint32_t sums[2][PANEL] = {};
    for (int i = 0; i < 4 * quads; i += 4, out += PANEL)
        DEPALGOS_ROLLED for (int c = 0; c < PANEL; c++) {
            uint32_t quad = 0;
            DEPALGOS_UNROLL for (int j = 0; j < 4; j++) {
                const float rounded = values[i + j][c] / steps[c] + ROUNDER;
                uint32_t bits;
                std::memcpy(&bits, &rounded, sizeof bits);
                sums[j / 2][c] += bits - ROUNDER_BITS;
                quad |= (bits & 255) << 8 * j;
            }
            out[c] = Quad(quad);
        }
    for (int c = 0; c < columns; c++) {
        const uint32_t first = -BYTE_OFFSET * sums[0][c], second = -BYTE_OFFSET * sums[1][c];
        scales[c] = steps[c], starts[c] = int32_t(first + second);
        starts_of_halves[c] = Quad((first & 0xFFFF) | second << 16);
    }
}

TARGET inline void add_scaled(const int8_t* __restrict values, float factor, int count, float* __restrict totals) {
    for (int i = 0; i < count; i++) totals[i] += values[i] * factor;
}

// Lambert's continued fraction, which is within 0.0001 of tanh.
template <class Values>
TARGET inline Values squash(const Values& value, float limit) {
    const Values x = at_most(at_least(value, -limit), limit), square = x * x;
    return x * (135135.f + square * (17325.f + square * (378.f + square))) /
           (135135.f + square * (62370.f + square * (3150.f + square * 28.f)));
}

TARGET inline void squash_all(float* values, int count) {
    // Given a constant, GCC works out the results at the limits, and blends them in at twice the cost.
    static const volatile float LIMIT = 4.97f;
    const float limit = LIMIT;
    int done = 0;
    WITH_EIGHT(for (; done + 8 <= count; done += 8) squash(Eight::load(values + done), limit).store(values + done);)
    for (int i = done; i < count; i++) values[i] = squash(values[i], limit);
}

// One LSTM step after its products, as lstm_steps.pyx does it for training. It uses up `gates`.
TARGET inline void step_cells(float* __restrict gates, int width, float* __restrict cells, float* __restrict outputs) {
    const float *input = gates, *forget = input + width, *output = forget + width, *fresh = output + width;
    squash_all(gates, 4 * width);
    for (int i = 0; i < width; i++)
        outputs[i] = cells[i] = (0.5f + 0.5f * forget[i]) * cells[i] + (0.5f + 0.5f * input[i]) * fresh[i];
    squash_all(outputs, width);
    for (int i = 0; i < width; i++) outputs[i] *= 0.5f + 0.5f * output[i];
}

TARGET inline void add_lanes(const float* __restrict left, const float* __restrict right, float* __restrict out) {
    DEPALGOS_ROLLED for (size_t i = 0; i < PATH_LANES; i++) out[i] = left[i] + right[i];
}

// A word to a lane, so that one pass through thousands of tags serves all of them.
TARGET inline void best_paths(const Trie& trie, const float* scores, int count, float* scratch, int* out) {
    float* __restrict columns = scratch;
    float* sums = scratch + trie.width * PATH_LANES;
    const size_t width = trie.width;
    if (count < PATH_LANES) std::fill_n(columns, width * PATH_LANES, 0.f);
    for (size_t part = 0; part < width; part++)
        DEPALGOS_UNROLL for (int word = 0; word < count; word++) columns[part * PATH_LANES + word] = scores[word * width + part];
    float best[PATH_LANES];
    int winners[PATH_LANES] = {};
    std::fill_n(sums, PATH_LANES, 0.f);
    std::fill_n(best, PATH_LANES, -INFINITY);
    constexpr size_t ROW = PATH_LANES;
    const int* node = trie.inner + 2;
    for (float *sum = sums + ROW, *end = sums + trie.n_inner * ROW; sum < end; sum += ROW, node += 2)
        add_lanes(sums + node[0] * ROW, columns + node[1] * ROW, sum);
    node = trie.leaves;
    for (int leaf = 0; leaf < trie.n_leaves; leaf++, node += 2) {
        const float *before = sums + node[0] * ROW, *own = columns + node[1] * ROW;
        DEPALGOS_ROLLED for (int i = 0; i < PATH_LANES; i++) {
            const float sum = before[i] + own[i];
            winners[i] = std::max(winners[i], leaf & -int(sum > best[i]));
            best[i] = sum > best[i] ? sum : best[i];
        }
#ifdef DEPALGOS_GNU
        asm("");  // or GCC merges two rounds, and makes them scalar
#endif
    }
    std::copy_n(winners, count, out);
}

inline Kernels kernels(const char* name) {
    return {name, Narrow::OFFSET, quantize, pack_panel, multiply, add_scaled, squash_all, step_cells, dot_rows, best_paths};
}
