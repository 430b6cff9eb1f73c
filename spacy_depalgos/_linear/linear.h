// The hashed linear learner's inner loops: hash every feature, prefetch, then add short rows.
#pragma once
#include <cmath>
#include <cstring>

#include "cpu.h"
#include "rows.h"
#include "sentence.h"

#ifdef DEPALGOS_GNU
#define DEPALGOS_PREFETCH(address) __builtin_prefetch(address)
// Without a gather instruction, a vectorised loop of scattered loads is slower than a plain one.
#define DEPALGOS_KEEP_SCALAR asm("")
#else
#define DEPALGOS_KEEP_SCALAR
#if defined(DEPALGOS_X86)
#define DEPALGOS_PREFETCH(address) _mm_prefetch(reinterpret_cast<const char*>(address), _MM_HINT_T0)
#elif defined(DEPALGOS_NEON)
#define DEPALGOS_PREFETCH(address) __prefetch(address)
#else
#define DEPALGOS_PREFETCH(address)
#endif
#endif

namespace depalgos {

constexpr int MAX_ARITY = 6;
constexpr int MAX_TEMPLATES = 256;  // so that a sum of 8-bit weights fits 16 bits
constexpr int MAX_ATOMS = 256;
constexpr int MAX_WIDTH = 256;
// Saved weights depend on these.
constexpr uint32_t HASH_FACTORS[MAX_ARITY] = {1u, 0x85ebca6bu, 0xc2b2ae35u, 0x27d4eb2fu, 0x165667b1u, 0x9e3779b1u};

// Where the active features' rows start in the table.
struct Features {
    int count;
    uint32_t rows[MAX_TEMPLATES];
};

// A template reads up to MAX_ARITY atoms. An atom is a cell of the sentence, found through a slot
// of the context, or a value that stands in the context itself.
struct Template {
    uint32_t seed;
    uint8_t atoms[MAX_ARITY];
};

struct Atom {
    int32_t source;
    int32_t cell;
};

// What training keeps beside each weight.
struct Trace {
    float pending;  // the gradient gathered since the last step
    float squares;
    float total;  // each change times the clock, from which the average follows
};

class Linear {
  public:
    std::vector<Atom> word_atoms;
    std::vector<int32_t> value_atoms;
    std::vector<Template> templates[MAX_ARITY];  // by arity
    int bits = 0;
    int width = 1;
    // Prediction reads `packed`, the averaged weights in 8 bits; training reads `weights`.
    const int8_t* packed = nullptr;
    float scale = 1;
    float* weights = nullptr;
    Trace* traces = nullptr;
    uint32_t drop_below = 0;
    uint32_t salt = 1;

    // `context` holds the slots' word positions, then the values.
    void extract(const Sentence& sentence, const int* context, Features& features) const {
        uint32_t atoms[MAX_ATOMS];
        uint32_t* next = atoms;
        const uint32_t* cells = sentence.rows;
        const int columns = sentence.columns;
        for (const Atom& atom : word_atoms) {
            *next++ = cells[context[atom.source] * columns + atom.cell];
            DEPALGOS_KEEP_SCALAR;
        }
        for (int32_t source : value_atoms) *next++ = mix(context[source]);
        uint32_t* end = weights ? hash_all<true>(atoms, features.rows)
                                : hash_all<false>(atoms, features.rows);
        features.count = int(end - features.rows);
    }

    float score(const Features& features) const {
        float sum;
        score_narrow<1>(features, &sum);
        return sum;
    }

    float score(const Sentence& sentence, const int* context) const {
        Features features;
        extract(sentence, context, features);
        return score(features);
    }

    // Writes `width` scores.
    void score_row(const Features& features, float* scores) const {
        if (width == 1) score_narrow<1>(features, scores);
        else if (width == 4 && weights) score_narrow<4>(features, scores);
        else if (width == 4) add_packed_quads(packed, features.rows, features.count, scale, scores);
        else if (weights) add_float_rows(weights, features.rows, features.count, width, scores);
        else add_packed_rows(packed, features.rows, features.count, width, scale, scores);
    }

    // Gathers a gradient; the weights stay as they are until `step`.
    void add(const Features& features, int column, float amount) {
        for (int i = 0; i < features.count; i++) {
            uint32_t cell = features.rows[i] + column;
            DEPALGOS_PREFETCH(traces + cell);
            changes.push_back({cell, amount});
        }
    }

    void add(const Sentence& sentence, const int* context, int column, float amount) {
        Features features;
        extract(sentence, context, features);
        add(features, column, amount);
    }

    double squared_norm() {
        gather();
        double sum = 0;
        for (const Change& change : changes) sum += change.amount * traces[change.cell].pending;
        return sum;
    }

    void step(float rate, float clock, bool adaptive) {
        gather();
        for (const Change& change : changes) {
            Trace& trace = traces[change.cell];
            if (trace.pending == 0) continue;
            float delta = rate * trace.pending;
            if (adaptive) {
                trace.squares += trace.pending * trace.pending;
                delta /= std::sqrt(trace.squares + ADAPTIVE_FLOOR);
            }
            trace.pending = 0;
            weights[change.cell] += delta;
            trace.total += clock * delta;
        }
        changes.clear();
        gathered = 0;
    }

  private:
    // Damps AdaGrad's first steps, which would otherwise favour features seen once.
    static constexpr float ADAPTIVE_FLOOR = 4;
    struct Change {
        uint32_t cell;
        float amount;
    };
    std::vector<Change> changes;
    size_t gathered = 0;

    void gather() {
        for (; gathered < changes.size(); gathered++)
            traces[changes[gathered].cell].pending += changes[gathered].amount;
    }

    template <int WIDTH>
    void score_narrow(const Features& features, float* scores) const {
        if (weights) return sum_rows<WIDTH, float>(weights, features, 1, scores);
        sum_rows<WIDTH, int>(packed, features, scale, scores);
    }

    template <int WIDTH, class Sum, class Weight>
    static void sum_rows(const Weight* table, const Features& features, float unit, float* out) {
        Sum sums[WIDTH] = {};
        for (int i = 0; i < features.count; i++) {
            const Weight* row = table + features.rows[i];
            for (int j = 0; j < WIDTH; j++) sums[j] += row[j];
        }
        for (int j = 0; j < WIDTH; j++) out[j] = sums[j] * unit;
    }

    template <bool TRAINING>
    uint32_t* hash_all(const uint32_t* atoms, uint32_t* rows) const {
        uint32_t* end = hash<1, TRAINING>(atoms, rows);
        end = hash<2, TRAINING>(atoms, end);
        end = hash<3, TRAINING>(atoms, end);
        end = hash<4, TRAINING>(atoms, end);
        end = hash<5, TRAINING>(atoms, end);
        end = hash<6, TRAINING>(atoms, end);
        if (!TRAINING && width > 4)
            for (; rows < end; rows++)
                for (int at = 64; at < width + 64; at += 64)
                    DEPALGOS_PREFETCH(packed + *rows + std::min(at, width - 1));
        return end;
    }

    // Multiply-shift hashing. Saved weights depend on every constant here.
    template <int ARITY, bool TRAINING>
    uint32_t* hash(const uint32_t* atoms, uint32_t* rows) const {
        const int shift = 32 - bits;
        const int8_t* table = packed;
        for (const Template& feature : templates[ARITY - 1]) {
            uint32_t key = feature.seed;
            for (int i = 0; i < ARITY; i++) key += atoms[feature.atoms[i]] * HASH_FACTORS[i];
            const uint32_t row = key >> shift;
            *rows = row;
            if (TRAINING) {
                // Dropout by hash: a feature is in or out for a whole sentence, so that search
                // and update see the same model.
                DEPALGOS_PREFETCH(weights + row);
                rows += key * salt >= drop_below;
            } else {
                DEPALGOS_PREFETCH(table + row);
                rows++;
            }
        }
        return rows;
    }
};

}  // namespace depalgos
