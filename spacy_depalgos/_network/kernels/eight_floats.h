// Eight floats in an AVX register, with the operators of one float and the same rounding.
//
// With AVX2, the loops of kernel_loops.h take an Eight at a time. GCC and Clang vectorize them for
// the other targets by themselves. Microsoft's compiler has one target for a whole module, so it
// needs this for AVX-512 as well.

struct Eight {
    __m256 lanes;

    Eight() = default;
    TARGET Eight(__m256 values) : lanes(values) {}
    TARGET Eight(float value) : lanes(_mm256_set1_ps(value)) {}
    TARGET static Eight load(const float* values) { return _mm256_loadu_ps(values); }
    TARGET static Eight load(const int32_t* values) { return _mm256_cvtepi32_ps(_mm256_loadu_si256((const __m256i*)values)); }

    TARGET void store(float* out) const { _mm256_storeu_ps(out, lanes); }
    // These truncate and then add `shift`, which must bring each value into the type's range.
    TARGET void store_int16(void* out, int shift) const {
        const __m256i whole = truncated(shift);
        _mm_storeu_si128((__m128i*)out, _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1)));
    }
    TARGET static void store_uint8(const Eight& first, const Eight& second, void* out, int shift) {
        const __m256i words = _mm256_packs_epi32(first.truncated(shift), second.truncated(shift));
        const __m128i bytes = _mm_packus_epi16(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1));
        _mm_storeu_si128((__m128i*)out, _mm_shuffle_epi32(bytes, _MM_SHUFFLE(3, 1, 2, 0)));
    }

    TARGET Eight magnitudes() const { return _mm256_andnot_ps(_mm256_set1_ps(-0.f), lanes); }
    TARGET float largest() const {
        __m128 most = _mm_max_ps(_mm256_castps256_ps128(lanes), _mm256_extractf128_ps(lanes, 1));
        most = _mm_max_ps(most, _mm_movehl_ps(most, most));
        return _mm_cvtss_f32(_mm_max_ss(most, _mm_movehdup_ps(most)));
    }

private:
    TARGET __m256i truncated(int shift) const { return _mm256_add_epi32(_mm256_cvttps_epi32(lanes), _mm256_set1_epi32(shift)); }
};

TARGET inline Eight operator+(const Eight& left, const Eight& right) { return _mm256_add_ps(left.lanes, right.lanes); }
TARGET inline Eight operator*(const Eight& left, const Eight& right) { return _mm256_mul_ps(left.lanes, right.lanes); }
TARGET inline Eight operator/(const Eight& left, const Eight& right) { return _mm256_div_ps(left.lanes, right.lanes); }
TARGET inline Eight at_least(const Eight& x, const Eight& bound) { return _mm256_max_ps(x.lanes, bound.lanes); }
TARGET inline Eight at_most(const Eight& x, const Eight& bound) { return _mm256_min_ps(x.lanes, bound.lanes); }
