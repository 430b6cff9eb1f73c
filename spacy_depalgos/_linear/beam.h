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
            _mm256_store_si256(reinterpret_cast<__m256i*>(rows[at]), _mm256_srl_epi32(keys, shift));
            if (TRAINING) {
                const __m256i draws = _mm256_mullo_epi32(keys, salt);
                _mm256_store_si256(reinterpret_cast<__m256i*>(kept[at]), _mm256_cmpeq_epi32(_mm256_max_epu32(draws, least), draws));
            }
            at++;
        }
        // Unlike a load, a prefetch holds up nothing while it waits for memory.
        for (; count < int(at); count++)
            for (uint32_t row : rows[count]) {
                if (TRAINING) DEPALGOS_PREFETCH(linear.weights + row);
                else DEPALGOS_PREFETCH(linear.packed + row);
            }
    }

    DEPALGOS_TARGET("avx2")
    void add_bytes(const int8_t* table, float scale, float* scores) const {
        __m128i sums[BEAM_LANES] = {};
        for (int i = 0; i < count; i++)
            for (int lane = 0; lane < BEAM_LANES; lane++) {
                int32_t quad;
                std::memcpy(&quad, table + rows[i][lane], sizeof quad);
                sums[lane] = _mm_add_epi32(sums[lane], _mm_cvtepi8_epi32(_mm_cvtsi32_si128(quad)));
            }
        for (int lane = 0; lane < BEAM_LANES; lane++)
            _mm_storeu_ps(scores + lane * BEAM_WIDTH, _mm_mul_ps(_mm_cvtepi32_ps(sums[lane]), _mm_set1_ps(scale)));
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

// Write the indices of `count` scores, none of them NaN, from the highest down; of equal ones the
// earlier comes first. `scores` has room for a multiple of BEAM_LANES.
inline void rank_scores(const double* scores, int count, int* order) {
#ifdef DEPALGOS_X86
    // A few are ranked soonest by counting the higher ones, which takes no branch to mispredict.
    constexpr int FEW = 64;
    if (count <= FEW) {
        int64_t higher[FEW];
        for (int first = 0; first < count; first += BEAM_LANES) {
            __m128d own[BEAM_LANES / 2];
            __m128i counts[BEAM_LANES / 2] = {};
            for (int i = 0; i < BEAM_LANES / 2; i++) own[i] = _mm_loadu_pd(scores + first + 2 * i);
            for (int other = 0; other < count; other++) {
                const __m128d rival = _mm_set1_pd(scores[other]);
                for (int i = 0; i < BEAM_LANES / 2; i++)
                    counts[i] = _mm_sub_epi64(counts[i], _mm_castpd_si128(_mm_cmplt_pd(own[i], rival)));
            }
            std::memcpy(higher + first, counts, sizeof counts);
        }
        uint8_t equal[FEW] = {};
        for (int i = 0; i < count; i++) order[higher[i] + equal[higher[i]]++] = i;
        return;
    }
#endif
    std::iota(order, order + count, 0);
    std::sort(order, order + count, [scores](int a, int b) { return scores[a] != scores[b] ? scores[a] > scores[b] : a < b; });
}

}  // namespace depalgos
