// The versions of kernels.h for x86, which includes this inside its namespace.

// One step as intrinsics and as assembly. Given the intrinsics, GCC multiplies ahead and runs out of
// registers, or copies every sum in each round of the loop. Microsoft's compiler has no assembly.
#ifdef DEPALGOS_GNU
#define EITHER(intrinsics, ...) asm(__VA_ARGS__)
#else
#define EITHER(intrinsics, ...) intrinsics
#endif

#if defined(__clang__) ? __clang_major__ >= 19 : (__GNUC__ >= 11 || _MSC_VER >= 1930)
#define DEPALGOS_AVX_VNNI
#endif

#define TARGET DEPALGOS_TARGET("avx2")
#include "eight_floats.h"
#undef WITH_EIGHT
#define WITH_EIGHT(...) __VA_ARGS__
namespace avx2 {
constexpr int LANES = 8, ROWS = 6, VECTORS = 2;
using Quads = __m256i;
TARGET inline Quads load(const Quad* quads) { return _mm256_loadu_si256((const __m256i*)quads); }
// As a float, because on AMD only that broadcast is a mere load, and takes no turn from the products.
TARGET inline Quads repeat(const Quad* quad) { return _mm256_castps_si256(_mm256_broadcast_ss((const float*)quad)); }
struct Wide {
    using Sums = __m256i;
    TARGET static Sums start(const Matrix&, int) { return _mm256_setzero_si256(); }
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        [[maybe_unused]] Sums products;
        EITHER(sums = _mm256_add_epi32(sums, _mm256_madd_epi16(weights, quad)),
               "vpmaddwd %3, %2, %1\n\tvpaddd %1, %0, %0" : "+x"(sums), "=&x"(products) : "x"(weights), "x"(quad));
        return sums;
    }
    TARGET static void store(int32_t* out, Sums sums) { _mm256_storeu_si256((__m256i*)out, sums); }
};
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        [[maybe_unused]] Sums products;
        EITHER(sums = _mm256_add_epi16(sums, _mm256_maddubs_epi16(quad, weights)),
               "vpmaddubsw %2, %3, %1\n\tvpaddw %1, %0, %0" : "+x"(sums), "=&x"(products) : "x"(weights), "x"(quad));
        return sums;
    }
    TARGET static Sums start(const Matrix& matrix, int column) { return load(matrix.starts_of_halves + column); }
    TARGET static void store(int32_t* out, Sums sums) { Wide::store(out, _mm256_madd_epi16(sums, _mm256_set1_epi16(1))); }
};
#include "kernel_loops.h"
}  // namespace avx2
#undef TARGET

#ifdef DEPALGOS_AVX_VNNI
#define TARGET DEPALGOS_TARGET("avx2,avxvnni")
namespace avx_vnni {
using avx2::LANES, avx2::ROWS, avx2::VECTORS, avx2::Quads, avx2::load, avx2::repeat, avx2::Wide;
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        EITHER(sums = _mm256_dpbusd_avx_epi32(sums, quad, weights),
               "%{vex%} vpdpbusd %1, %2, %0" : "+x"(sums) : "x"(weights), "x"(quad));
        return sums;
    }
    TARGET static Sums start(const Matrix& matrix, int column) { return load(matrix.starts + column); }
};
#include "kernel_loops.h"
}  // namespace avx_vnni
#undef TARGET
#endif

#ifdef DEPALGOS_GNU
#undef WITH_EIGHT
#define WITH_EIGHT(...)
#endif

#define TARGET DEPALGOS_TARGET("avx512f,avx512bw")
namespace avx512 {
constexpr int LANES = 16, ROWS = 8, VECTORS = 2;
using Quads = __m512i;
TARGET inline Quads load(const Quad* quads) { return _mm512_loadu_si512(quads); }
TARGET inline Quads repeat(const Quad* quad) { return _mm512_set1_epi32(*quad); }
struct Wide {
    using Sums = __m512i;
    TARGET static Sums start(const Matrix&, int) { return _mm512_setzero_si512(); }
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) { return _mm512_add_epi32(sums, _mm512_madd_epi16(weights, quad)); }
    TARGET static void store(int32_t* out, Sums sums) { _mm512_storeu_si512(out, sums); }
};
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        [[maybe_unused]] Sums products;
        EITHER(sums = _mm512_add_epi16(sums, _mm512_maddubs_epi16(quad, weights)),
               "vpmaddubsw %2, %3, %1\n\tvpaddw %1, %0, %0" : "+v"(sums), "=&v"(products) : "v"(weights), "v"(quad));
        return sums;
    }
    TARGET static Sums start(const Matrix& matrix, int column) { return load(matrix.starts_of_halves + column); }
    TARGET static void store(int32_t* out, Sums sums) { Wide::store(out, _mm512_madd_epi16(sums, _mm512_set1_epi16(1))); }
};
#include "kernel_loops.h"
}  // namespace avx512
#undef TARGET

#define TARGET DEPALGOS_TARGET("avx512f,avx512bw,avx512vnni")
namespace avx512_vnni {
using avx512::LANES, avx512::ROWS, avx512::VECTORS, avx512::Quads, avx512::load, avx512::repeat, avx512::Wide;
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        EITHER(sums = _mm512_dpbusd_epi32(sums, quad, weights),
               "vpdpbusd %1, %2, %0" : "+v"(sums) : "v"(weights), "v"(quad));
        return sums;
    }
    TARGET static Sums start(const Matrix& matrix, int column) { return load(matrix.starts + column); }
};
#include "kernel_loops.h"
}  // namespace avx512_vnni
#undef TARGET
#undef EITHER

inline void add_vector_kernels(std::vector<Kernels>& usable) {
    if (CPU.avx512_vnni) usable.push_back(avx512_vnni::kernels("avx512_vnni"));
    if (CPU.avx512) usable.push_back(avx512::kernels("avx512"));
#ifdef DEPALGOS_AVX_VNNI
    if (CPU.avx_vnni) usable.push_back(avx_vnni::kernels("avx_vnni"));
#endif
    if (CPU.avx2) usable.push_back(avx2::kernels("avx2"));
}
