// One sentence as decoders see it: a padded matrix with a row of hashed attributes for each word.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

namespace depalgos {

// Templates may look this many words to either side of a slot.
constexpr int MAX_OFFSET = 3;
// The position of an empty slot. It and its neighbours read as zeros.
constexpr int NONE = -MAX_OFFSET - 1;

// Spreads a small number, such as a distance, over all 32 bits.
inline uint32_t mix(uint32_t value) {
    value = (value + 0x9e3779b9u) * 0x7feb352du;
    value = (value ^ (value >> 15)) * 0x846ca68bu;
    return value ^ (value >> 16);
}

// 1 to 5 as they are, then ever wider bands; the sign is kept.
inline int distance_band(int distance) {
    int size = distance < 0 ? -distance : distance;
    int band = size <= 5 ? size : size <= 7 ? 6 : size <= 11 ? 7 : size <= 20 ? 8 : 9;
    return distance < 0 ? -band : band;
}

class Sentence {
  public:
    int length = 0;  // words are 1..length; 0 is the artificial root
    int first = 0;   // the index of word 1 in the batch
    int columns = 0;
    uint32_t* rows = nullptr;
    const double* bias = nullptr;
    bool constrained = false;

    Sentence() = default;
    Sentence(const Sentence&) = delete;
    Sentence& operator=(const Sentence&) = delete;

    void load(const uint32_t* words, int first_word, int n_words, int n_columns) {
        const size_t before = MAX_OFFSET - NONE, after = MAX_OFFSET + 1, width = n_columns;
        first = first_word, length = n_words, columns = n_columns;
        storage.resize((before + 1 + length + after) * width);
        rows = storage.data() + before * width;
        std::fill(storage.data(), rows, 0u);
        std::fill_n(rows, width, mix(1));
        std::copy_n(words + first * width, length * width, rows + width);
        std::fill_n(rows + (length + 1) * width, after * width, mix(2));
    }

    uint32_t get(int word, int column) const { return rows[word * columns + column]; }
    void set(int word, int column, uint32_t value) { rows[word * columns + column] = value; }

    // What the caller adds to the score of an arc: neural scores or constraints.
    double arc_bias(int head, int child) const {
        return bias ? bias[head * (length + 1) + child] : 0.0;
    }

  private:
    std::vector<uint32_t> storage;
};

}  // namespace depalgos
