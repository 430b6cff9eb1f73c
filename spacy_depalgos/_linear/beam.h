// One step of a beam search: the scores of all its states at once, and the best of the candidates.
#pragma once
#include <algorithm>
#include <cstring>
#include <numeric>

#include "linear.h"

namespace depalgos {

constexpr int BEAM_LANES = 8;
constexpr int BEAM_WIDTH = 4;  // of the table's rows

#ifdef DEPALGOS_X86
// A state to a lane, so that each template is read and hashed once for eight states. It adds in the
// order of Linear::score_row, and gives the same bits.
template <bool TRAINING>
class EightStates {
  public:
    // `contexts[lane]` is as for Linear::extract.
    DEPALGOS_TARGET("avx2")
    void score(const Linear& linear, const Sentence& sentence, const int* const* contexts, float* scores) {
        read_atoms(linear, sentence, contexts);
        count = 0;
        hash<1>(linear), hash<2>(linear), hash<3>(linear), hash<4>(linear), hash<5>(linear), hash<6>(linear);
        if (TRAINING) add_floats(linear.weights, scores);
        else add_bytes(linear.packed, linear.scale, scores);
    }

  private:
    using Lanes = uint32_t[BEAM_LANES];
    alignas(32) Lanes atoms[MAX_ATOMS], rows[MAX_TEMPLATES], kept[MAX_TEMPLATES];
    int count;

    DEPALGOS_TARGET("avx2")
    void read_atoms(const Linear& linear, const Sentence& sentence, const int* const* contexts) {
        Lanes* next = atoms;
        const Atom *atom = linear.word_atoms.data(), *end = atom + linear.word_atoms.size();
        const ptrdiff_t columns = sentence.columns;
        while (atom < end) {
            const int source = atom->source;
            const uint32_t* words[BEAM_LANES];
            for (int lane = 0; lane < BEAM_LANES; lane++) words[lane] = sentence.rows + contexts[lane][source] * columns;
            for (; atom < end && atom->source == source; atom++, next++) {
                const ptrdiff_t cell = atom->cell;
                for (int lane = 0; lane < BEAM_LANES; lane++) {
                    (*next)[lane] = words[lane][cell];
                    DEPALGOS_KEEP_SCALAR;
                }
            }
        }
        Lanes* values = next;
        for (int32_t source : linear.value_atoms) {
            for (int lane = 0; lane < BEAM_LANES; lane++) (*next)[lane] = contexts[lane][source];
            next++;
        }
        for (; values < next; values++)
            for (uint32_t& value : *values) value = mix(value);
    }

    template <int ARITY>
    DEPALGOS_TARGET("avx2")
    void hash(const Linear& linear) {
        const __m128i shift = _mm_cvtsi32_si128(32 - linear.bits);
        const __m256i salt = _mm256_set1_epi32(linear.salt), least = _mm256_set1_epi32(linear.drop_below);
        size_t at = count;
        for (const Template& feature : linear.templates[ARITY - 1]) {
            __m256i keys = _mm256_set1_epi32(feature.seed);
            for (int i = 0; i < ARITY; i++) {
                const __m256i values = _mm256_load_si256(reinterpret_cast<const __m256i*>(atoms[feature.atoms[i]]));
                keys = _mm256_add_epi32(keys, i ? _mm256_mullo_epi32(values, _mm256_set1_epi32(HASH_FACTORS[i])) : values);
            }
            const __m256i places = _mm256_srl_epi32(keys, shift);
            _mm256_store_si256(reinterpret_cast<__m256i*>(rows[at]), places);
            // Unlike a load, a prefetch holds up nothing while it waits for memory. The second cache
            // can wait for more lines at once than the first.
            for (uint32_t row : rows[at]) {
                if (TRAINING) DEPALGOS_PREFETCH(linear.weights + row);
                else _mm_prefetch(reinterpret_cast<const char*>(linear.packed + row), _MM_HINT_T1);
            }
            if (TRAINING) {
                const __m256i draws = _mm256_mullo_epi32(keys, salt);
                _mm256_store_si256(reinterpret_cast<__m256i*>(kept[at]), _mm256_cmpeq_epi32(_mm256_max_epu32(draws, least), draws));
            }
            at++;
        }
        count = at;
    }

    DEPALGOS_TARGET("avx2")
    void add_bytes(const int8_t* table, float scale, float* scores) const {
        // A lane's first and third weights, and its second and fourth, in 16 bits each.
        __m256i even = _mm256_setzero_si256(), odd = even;
        for (int i = 0; i < count; i++) {
            const __m256i quads = load_quads(table, rows[i]);
            even = _mm256_add_epi16(even, _mm256_srai_epi16(_mm256_slli_epi16(quads, 8), 8));
            odd = _mm256_add_epi16(odd, _mm256_srai_epi16(quads, 8));
        }
        alignas(32) int16_t sums[2][2 * BEAM_LANES];
        _mm256_store_si256(reinterpret_cast<__m256i*>(sums[0]), even);
        _mm256_store_si256(reinterpret_cast<__m256i*>(sums[1]), odd);
        for (int at = 0; at < BEAM_LANES * BEAM_WIDTH; at++) scores[at] = sums[at % 2][at / 2] * scale;
    }

    // As a gather, which is slow on many processors. Broadcasting a float is a mere load.
    DEPALGOS_TARGET("avx2")
    static __m256i load_quads(const int8_t* table, const Lanes& places) {
        __m256 all[BEAM_LANES];
        for (int lane = 0; lane < BEAM_LANES; lane++) {
            float quad;
            std::memcpy(&quad, table + places[lane], sizeof quad);
            all[lane] = _mm256_set1_ps(quad);
        }
        const __m256 low = _mm256_blend_ps(_mm256_blend_ps(all[0], all[1], 0x02), _mm256_blend_ps(all[2], all[3], 0x08), 0x0C);
        const __m256 high = _mm256_blend_ps(_mm256_blend_ps(all[4], all[5], 0x20), _mm256_blend_ps(all[6], all[7], 0x80), 0xC0);
        return _mm256_castps_si256(_mm256_blend_ps(low, high, 0xF0));
    }

    DEPALGOS_TARGET("avx2")
    void add_floats(const float* table, float* scores) const {
        __m128 sums[BEAM_LANES] = {};
        for (int i = 0; i < count; i++)
            for (int lane = 0; lane < BEAM_LANES; lane++) {
                const __m128 mask = _mm_broadcast_ss(reinterpret_cast<const float*>(&kept[i][lane]));
                sums[lane] = _mm_add_ps(sums[lane], _mm_and_ps(mask, _mm_loadu_ps(table + rows[i][lane])));
            }
        for (int lane = 0; lane < BEAM_LANES; lane++) _mm_storeu_ps(scores + lane * BEAM_WIDTH, sums[lane]);
    }
};
#endif

// Write BEAM_WIDTH scores for each of `count` contexts of `size` numbers. `scores` has room for a
// multiple of BEAM_LANES contexts.
inline void score_beam(const Linear& linear, const Sentence& sentence, const int* contexts, int size, int count, float* scores) {
    int done = 0;
#ifdef DEPALGOS_X86
    for (; CPU.avx2 && count - done > 1; done += BEAM_LANES) {
        const int* lanes[BEAM_LANES];
        for (int lane = 0; lane < BEAM_LANES; lane++) lanes[lane] = contexts + std::min(done + lane, count - 1) * size;
        if (linear.weights) {
            EightStates<true> states;
            states.score(linear, sentence, lanes, scores + done * BEAM_WIDTH);
        } else {
            EightStates<false> states;
            states.score(linear, sentence, lanes, scores + done * BEAM_WIDTH);
        }
    }
#endif
    for (; done < count; done += BEAM_LANES) {
        // States often differ only deep inside their subtrees, and those are scored once. Extracting
        // for all of them first lets the prefetches overlap.
        Features features[BEAM_LANES];
        int same_as[BEAM_LANES] = {};
        const int lanes = std::min(BEAM_LANES, count - done), *first = contexts + done * size;
        for (int lane = 0; lane < lanes; lane++) {
            while (std::memcmp(first + same_as[lane] * size, first + lane * size, size * sizeof(int))) same_as[lane]++;
            if (same_as[lane] == lane) linear.extract(sentence, first + lane * size, features[lane]);
        }
        float* out = scores + done * BEAM_WIDTH;
        for (int lane = 0; lane < lanes; lane++) {
            if (same_as[lane] == lane) linear.score_row(features[lane], out + lane * BEAM_WIDTH);
            else std::copy_n(out + same_as[lane] * BEAM_WIDTH, BEAM_WIDTH, out + lane * BEAM_WIDTH);
        }
    }
}

#ifdef DEPALGOS_X86
constexpr int FEW_SCORES = 64;

// A few are ranked soonest by counting the higher ones, which takes no branch to mispredict.
DEPALGOS_TARGET("avx2")
inline void rank_few_scores(const double* scores, int count, int* order) {
    int64_t higher[FEW_SCORES];
    for (int first = 0; first < count; first += BEAM_LANES) {
        __m256d own[BEAM_LANES / 4];
        __m256i counts[BEAM_LANES / 4] = {};
        for (int i = 0; i < BEAM_LANES / 4; i++) own[i] = _mm256_loadu_pd(scores + first + 4 * i);
        for (int other = 0; other < count; other++) {
            const __m256d rival = _mm256_set1_pd(scores[other]);
            for (int i = 0; i < BEAM_LANES / 4; i++)
                counts[i] = _mm256_sub_epi64(counts[i], _mm256_castpd_si256(_mm256_cmp_pd(own[i], rival, _CMP_LT_OQ)));
        }
        std::memcpy(higher + first, counts, sizeof counts);
    }
    uint8_t equal[FEW_SCORES] = {};
    for (int i = 0; i < count; i++) order[higher[i] + equal[higher[i]]++] = i;
}
#endif

// Write the indices of `count` scores, none of them NaN, from the highest down; of equal ones the
// earlier comes first. `scores` has room for a multiple of BEAM_LANES.
inline void rank_scores(const double* scores, int count, int* order) {
#ifdef DEPALGOS_X86
    if (CPU.avx2 && count <= FEW_SCORES) return rank_few_scores(scores, count, order);
#endif
    std::iota(order, order + count, 0);
    std::sort(order, order + count, [scores](int a, int b) { return scores[a] != scores[b] ? scores[a] > scores[b] : a < b; });
}

}  // namespace depalgos
