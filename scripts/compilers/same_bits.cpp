// Runs each version of the kernels on the same random input, and fails unless it gives the bits of
// the plain one. The checksum that it prints lets check_compilers.sh compare builds as well.
#include <cstddef>
#include <cstdio>

using std::ptrdiff_t;  // In a module, Python.h brings this.

#include "beam.h"
#include "kernels.h"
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
            packed.pack(weights.data(), random.floats(outputs, 1).data(), inputs, outputs, narrow, kernels.pack_panel);
            const Matrix& matrix = packed.matrix;
            RoundedRows rounded;
            rounded.reset(matrix, count);
            rounded.set(0, count, kernels, matrix, values.data(), inputs);
            std::vector<Row> rows;
            std::vector<float> out = random.floats(size_t(count) * matrix.outputs, 1);
            for (int row = 0; row < count; row++) {
                float* result = &out[row * matrix.outputs];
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
    const int inner[] = {0, 0, 0, 1, 1, 3}, leaves[] = {0, 0, 1, 2, 2, 4, 2, 0, 0, 4};
    std::vector<float> scratch(8 * PATH_LANES);
    for (int count : {3, PATH_LANES}) {
        std::vector<int> best(count);
        kernels.best_paths({inner, leaves, 3, 5, 5}, random.floats(5 * count, 1).data(), count, scratch.data(), best.data());
        for (int leaf : best) checksum.add({float(leaf)});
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

// Whether a whole beam scores as its states do one by one, in prediction and in training.
bool beam_agrees() {
    constexpr int COUNT = 11, SIZE = 3;
    std::vector<float> weights = Random().floats(1024 + BEAM_WIDTH, 127);
    std::vector<int8_t> packed;
    for (float weight : weights) packed.push_back(int8_t(weight));
    uint32_t words[2 * COUNT];
    int contexts[COUNT * SIZE];
    for (int i = 0; i < 2 * COUNT; i++) words[i] = mix(i);
    for (int i = 0; i < COUNT * SIZE; i++) contexts[i] = mix(i % 27) % COUNT;
    Sentence sentence;
    sentence.load(words, 0, COUNT, 2);
    Linear linear;
    linear.word_atoms = {{0, 0}, {0, -1}, {1, 1}}, linear.value_atoms = {2};
    for (uint32_t i = 0; i < 40; i++) linear.templates[i % MAX_ARITY].push_back({mix(i), {uint8_t(i % 4), 1, 3, 2, 0, 1}});
    linear.bits = 10, linear.width = BEAM_WIDTH, linear.packed = packed.data(), linear.scale = 0.3f;
    linear.drop_below = 1u << 30, linear.salt = 12345;
    bool agrees = true;
    for (float* trained : {static_cast<float*>(nullptr), weights.data()}) {
        linear.weights = trained;
        float together[2 * BEAM_LANES * BEAM_WIDTH], alone[BEAM_WIDTH];
        score_beam(linear, sentence, contexts, SIZE, COUNT, together);
        for (int state = 0; state < COUNT; state++) {
            Features features;
            linear.extract(sentence, contexts + state * SIZE, features);
            linear.score_row(features, alone);
            agrees &= std::equal(alone, alone + BEAM_WIDTH, together + state * BEAM_WIDTH);
        }
    }
    return agrees;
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
    bool agree = versions.size() > 1 && run_linear(false) == linear && beam_agrees();
    printf("%08x%08x", network, linear);
    for (const Kernels& kernels : versions) {
        const bool same = run_network(kernels) == network;
        printf(same ? " %s" : " %s DIFFERS", kernels.name);
        agree &= same;
    }
    printf("\n");
    return !agree;
}
