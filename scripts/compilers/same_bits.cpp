// Runs each version of the kernels on the same random input, and fails unless it gives the bits of
// the plain one. The checksum that it prints lets check_compilers.sh compare builds as well.
#include <cstdio>

#include "kernels.h"
#include "linear.h"
#include "winner.h"

using namespace depalgos;

namespace {

struct Random {
    uint32_t state = 0;

    std::vector<float> floats(size_t count, float limit) {
        std::vector<float> values(count);
        for (float& value : values) value = int32_t(mix(state++)) * (limit / 2147483648.f);
        return values;
    }
};

struct Checksum {
    uint32_t value = 0;

    void add(const std::vector<float>& values) {
        for (float number : values) {
            uint32_t bits;
            std::memcpy(&bits, &number, sizeof bits);
            value = mix(value ^ bits);
        }
    }
};

uint32_t run_network(const Kernels& kernels) {
    Random random;
    Checksum checksum;
    for (int inputs : {1, 7, 8, 30, 128, 301, 770}) {
        const int count = inputs % 61, outputs = inputs % 70 + 1;
        std::vector<float> values = random.floats(size_t(count) * inputs, 3);
        values[inputs / 2] = -1000;
        for (bool narrow : {false, true}) {
            PackedMatrix packed;
            const std::vector<float> weights = random.floats(size_t(inputs) * outputs, 1);
            packed.pack(weights.data(), random.floats(outputs, 1).data(), inputs, outputs, narrow);
            const Matrix& matrix = packed.matrix;
            RoundedRows rounded;
            rounded.reset(matrix, count);
            std::vector<Row> rows;
            std::vector<float> out = random.floats(size_t(count) * matrix.outputs, 1);
            for (int row = 0; row < count; row++) {
                float* result = &out[row * matrix.outputs];
                rounded.set(row, kernels, matrix, &values[row * inputs]);
                rows.push_back(rounded.product(row, row % 2 ? result : matrix.bias, result));
            }
            kernels.multiply(matrix, rows.data(), count);
            checksum.add(out);
        }
        std::vector<float> gates = random.floats(4 * inputs, 8), cells = random.floats(inputs, 8);
        std::vector<float> states(inputs), dots(count);
        gates[0] = NAN;
        kernels.step_cells(gates.data(), inputs, cells.data(), states.data());
        kernels.dot_rows(cells.data(), values.data(), inputs, inputs, count, dots.data());
        checksum.add(cells), checksum.add(states), checksum.add(dots);
    }
    return checksum.value;
}

uint32_t run_linear(bool plainly) {
    Random random;
    Checksum checksum;
    const std::vector<float> weights = random.floats(1024 + MAX_WIDTH, 127);
    std::vector<int8_t> packed;
    for (float weight : weights) packed.push_back(int8_t(weight));
    uint32_t rows[MAX_TEMPLATES];
    for (int i = 0; i < MAX_TEMPLATES; i++) rows[i] = mix(i) % 1024;
    for (int width = ROW_BLOCK; width <= MAX_WIDTH; width += ROW_BLOCK) {
        std::vector<float> whole(width), exact(width), four(4), winner(2);
        if (plainly) {
            add_rows_plainly<int16_t>(packed.data(), rows, width, width, 0.3f, whole.data());
            add_rows_plainly<float>(weights.data(), rows, width, width, 1, exact.data());
            std::copy_n(whole.begin(), 4, four.begin());
        } else {
            add_packed_rows(packed.data(), rows, width, width, 0.3f, whole.data());
            add_float_rows(weights.data(), rows, width, width, exact.data());
            add_packed_quads(packed.data(), rows, width, 0.3f, four.data());
        }
        winner[0] = float(find_winner(exact.data(), width, &winner[1]));
        checksum.add(whole), checksum.add(exact), checksum.add(four), checksum.add(winner);
    }
    return checksum.value;
}

}  // namespace

int main() {
    std::vector<Kernels> versions = usable_kernels();
#ifdef EMULATED
    versions.push_back(avx_vnni::kernels("emulated_avx_vnni"));
    versions.push_back(avx512::kernels("emulated_avx512"));
    versions.push_back(avx512_vnni::kernels("emulated_avx512_vnni"));
#endif
    const uint32_t network = run_network(plain::kernels("plain")), linear = run_linear(true);
    bool agree = versions.size() > 1 && run_linear(false) == linear;
    printf("%08x%08x", network, linear);
    for (const Kernels& kernels : versions) {
        const bool same = run_network(kernels) == network;
        printf(same ? " %s" : " %s DIFFERS", kernels.name);
        agree &= same;
    }
    printf("\n");
    return !agree;
}
