// Eight floats in an AVX register, with the operators of one float and the same rounding.
//
// GCC and Clang vectorize the loops of kernel_loops.h for each target by themselves. Microsoft's
// compiler has one target for a whole module, so for it those loops take an Eight at a time.

struct Eight {
    __m256 lanes;

    Eight(__m256 values) : lanes(values) {}
    Eight(float value) : lanes(_mm256_set1_ps(value)) {}
    static Eight load(const float* values) { return _mm256_loadu_ps(values); }
    static Eight load(const int32_t* values) { return _mm256_cvtepi32_ps(_mm256_loadu_si256((const __m256i*)values)); }

    void store(float* out) const { _mm256_storeu_ps(out, lanes); }
    // These truncate and then add `shift`, which must bring each value into the type's range.
    void store_int16(void* out, int shift) const { _mm_storeu_si128((__m128i*)out, truncated(shift)); }
    void store_uint8(void* out, int shift) const {
        const __m128i words = truncated(shift);
        _mm_storel_epi64((__m128i*)out, _mm_packus_epi16(words, words));
    }

    Eight magnitudes() const { return _mm256_andnot_ps(_mm256_set1_ps(-0.f), lanes); }
    int32_t largest_bits() const {
        int32_t bits[8];
        _mm256_storeu_si256((__m256i*)bits, _mm256_castps_si256(lanes));
        return *std::max_element(bits, bits + 8);
    }

private:
    __m128i truncated(int shift) const {
        const __m256i whole = _mm256_add_epi32(_mm256_cvttps_epi32(lanes), _mm256_set1_epi32(shift));
        return _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
    }
};

inline Eight operator+(const Eight& left, const Eight& right) { return _mm256_add_ps(left.lanes, right.lanes); }
inline Eight operator*(const Eight& left, const Eight& right) { return _mm256_mul_ps(left.lanes, right.lanes); }
inline Eight operator/(const Eight& left, const Eight& right) { return _mm256_div_ps(left.lanes, right.lanes); }
inline Eight at_least(const Eight& x, const Eight& bound) { return _mm256_max_ps(x.lanes, bound.lanes); }
inline Eight at_most(const Eight& x, const Eight& bound) { return _mm256_min_ps(x.lanes, bound.lanes); }
