// AVX2 products with half the multiplications (Winograd, 1968), for cores such as Zen 2 that can add
// three vectors in a cycle but multiply only one. kernels.h includes this after the AVX2 loops.
//
// x0 w0 + x2 w2 = (x0 + w2)(x2 + w0) - x0 x2 - w0 w2. The last two terms belong to the row or to the
// column alone, so they are summed once. The result is the same integer.

static_assert(COLUMNS == PANEL);
constexpr int WINOGRAD_ROWS = 4;

struct RowFacts {
    int32_t own_products;
    int32_t largest;
};

TARGET inline RowFacts describe_row(const int16_t* values, int count) {
    Sums products = zero();
    Pairs largest = zero();
    for (int i = 0; i < count; i += 2 * LANES) {
        const Pairs some = load(values + i);
        products = add_products(products, some, _mm256_srli_epi64(some, 32));
        largest = _mm256_max_epi16(largest, _mm256_abs_epi16(some));
    }
    int32_t sums[LANES];
    store(sums, products);
    // AVX2 can only find the least lane, which is the largest once the bits are inverted.
    const __m128i half = _mm_max_epi16(_mm256_castsi256_si128(largest), _mm256_extracti128_si256(largest, 1));
    return {sums[0] + sums[2] + sums[4] + sums[6], uint16_t(~_mm_cvtsi128_si32(_mm_minpos_epu16(~half)))};
}

// Inlined, it runs out of registers.
TARGET __attribute__((noinline)) inline void winograd_tile(const Matrix& matrix, const Row* rows, const RowFacts* facts, int column) {
    Sums sums[WINOGRAD_ROWS][VECTORS];
    const int16_t* values[WINOGRAD_ROWS];
    const int16_t* weights = matrix.weights + size_t(column) * matrix.inputs;
    DEPALGOS_UNROLL for (int r = 0; r < WINOGRAD_ROWS; r++) {
        values[r] = rows[r].values;
        DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++) sums[r][v] = zero();
    }
    for (size_t input = 0, end = matrix.inputs; input < end; input += 4) {
        Pairs early[VECTORS], late[VECTORS];
        DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++) {
            early[v] = load(weights + input * PANEL + 2 * v * LANES);
            late[v] = load(weights + (input + 2) * PANEL + 2 * v * LANES);
        }
        DEPALGOS_UNROLL for (int r = 0; r < WINOGRAD_ROWS; r++) {
            const Pairs first = repeat(values[r] + input), second = repeat(values[r] + input + 2);
            DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++) {
                Pairs left, right;
                asm("vpaddw %3, %4, %1\n\tvpaddw %5, %6, %2\n\tvpmaddwd %1, %2, %1\n\tvpaddd %1, %0, %0"
                    : "+x"(sums[r][v]), "=&x"(left), "=&x"(right)
                    : "x"(first), "x"(late[v]), "x"(second), "x"(early[v]));
            }
        }
    }
    int32_t totals[WINOGRAD_ROWS][COLUMNS];
    DEPALGOS_UNROLL for (int r = 0; r < WINOGRAD_ROWS; r++)
        DEPALGOS_UNROLL for (int v = 0; v < VECTORS; v++) {
            const Sums own = _mm256_add_epi32(_mm256_set1_epi32(facts[r].own_products),
                                              _mm256_loadu_si256((const __m256i*)(matrix.own_products + column) + v));
            // The intrinsic would make the compiler copy every sum in each round of the loop above.
            asm("vpsubd %1, %0, %0" : "+x"(sums[r][v]) : "x"(own));
            store(totals[r] + v * LANES, sums[r][v]);
        }
    write_tile<WINOGRAD_ROWS>(matrix, rows, column, totals);
}

TARGET inline void winograd_block(const Matrix& matrix, const Row* rows, int count) {
    RowFacts facts[BLOCK];
    const int tiled = matrix.inputs % (2 * LANES) ? 0 : count - count % WINOGRAD_ROWS;
    for (int r = 0; r < tiled; r++) facts[r] = describe_row(rows[r].values, matrix.inputs);
    for (int column = 0; column < matrix.outputs; column += COLUMNS) {
        // A value plus a weight must fit 16 bits. Rows where it might not are multiplied as usual.
        const int room = INT16_MAX - matrix.largest[column / PANEL];
        const auto fits = [room](const RowFacts& row) { return row.largest <= room; };
        for (int r = 0; r < tiled; r += WINOGRAD_ROWS) {
            if (std::all_of(facts + r, facts + r + WINOGRAD_ROWS, fits)) winograd_tile(matrix, rows + r, facts + r, column);
            else multiply_tile<WINOGRAD_ROWS>(matrix, rows + r, column);
        }
        multiply_rows<ROWS>(matrix, rows + tiled, count - tiled, column);
    }
}

TARGET inline void winograd_multiply(const Matrix& matrix, const Row* rows, int count) {
    for (int first = 0; first < count; first += BLOCK) winograd_block(matrix, rows + first, std::min(BLOCK, count - first));
}

inline Kernels winograd_kernels() {
    Kernels chosen = kernels("avx2_winograd");
    chosen.multiply = winograd_multiply;
    return chosen;
}
