// The versions of kernels.h for x86, which includes this inside its namespace.

#define TARGET __attribute__((target("avx2")))
namespace avx2 {
constexpr int LANES = 8, ROWS = 6, VECTORS = 2;
using Quads = __m256i;
TARGET inline Quads load(const Quad* quads) { return _mm256_loadu_si256((const __m256i*)quads); }
TARGET inline Quads repeat(const Quad* quad) { return _mm256_set1_epi32(*quad); }
struct Wide {
    using Sums = __m256i;
    TARGET static Sums zero() { return _mm256_setzero_si256(); }
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        // Given intrinsics, the compiler multiplies ahead and runs out of registers.
        Sums products;
        asm("vpmaddwd %3, %2, %1\n\tvpaddd %1, %0, %0" : "+x"(sums), "=&x"(products) : "x"(weights), "x"(quad));
        return sums;
    }
    TARGET static void store(int32_t* out, Sums sums, const Matrix&, int) { _mm256_storeu_si256((__m256i*)out, sums); }
};
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        Sums products;
        asm("vpmaddubsw %2, %3, %1\n\tvpaddw %1, %0, %0" : "+x"(sums), "=&x"(products) : "x"(weights), "x"(quad));
        return sums;
    }
    TARGET static void store(int32_t* out, Sums sums, const Matrix& matrix, int column) {
        // An intrinsic here would make the compiler copy every sum in each round of the loop.
        asm("vpsubw %1, %0, %0" : "+x"(sums) : "x"(load(matrix.excess_of_halves + column)));
        Wide::store(out, _mm256_madd_epi16(sums, _mm256_set1_epi16(1)), matrix, column);
    }
};
#include "kernel_loops.h"
}  // namespace avx2
#undef TARGET

#ifdef DEPALGOS_AVX_VNNI
#define TARGET __attribute__((target("avx2,avxvnni")))
namespace avx_vnni {
using avx2::LANES, avx2::ROWS, avx2::VECTORS, avx2::Quads, avx2::load, avx2::repeat, avx2::Wide;
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        asm("%{vex%} vpdpbusd %1, %2, %0" : "+x"(sums) : "x"(weights), "x"(quad));
        return sums;
    }
    TARGET static void store(int32_t* out, Sums sums, const Matrix& matrix, int column) {
        asm("vpsubd %1, %0, %0" : "+x"(sums) : "x"(load(matrix.excess + column)));
        Wide::store(out, sums, matrix, column);
    }
};
#include "kernel_loops.h"
}  // namespace avx_vnni
#undef TARGET
#endif

#define TARGET __attribute__((target("avx512f,avx512bw")))
namespace avx512 {
constexpr int LANES = 16, ROWS = 8, VECTORS = 2;
using Quads = __m512i;
TARGET inline Quads load(const Quad* quads) { return _mm512_loadu_si512(quads); }
TARGET inline Quads repeat(const Quad* quad) { return _mm512_set1_epi32(*quad); }
struct Wide {
    using Sums = __m512i;
    TARGET static Sums zero() { return _mm512_setzero_si512(); }
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) { return _mm512_add_epi32(sums, _mm512_madd_epi16(weights, quad)); }
    TARGET static void store(int32_t* out, Sums sums, const Matrix&, int) { _mm512_storeu_si512(out, sums); }
};
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        Sums products;
        asm("vpmaddubsw %2, %3, %1\n\tvpaddw %1, %0, %0" : "+v"(sums), "=&v"(products) : "v"(weights), "v"(quad));
        return sums;
    }
    TARGET static void store(int32_t* out, Sums sums, const Matrix& matrix, int column) {
        asm("vpsubw %1, %0, %0" : "+v"(sums) : "v"(load(matrix.excess_of_halves + column)));
        Wide::store(out, _mm512_madd_epi16(sums, _mm512_set1_epi16(1)), matrix, column);
    }
};
#include "kernel_loops.h"
}  // namespace avx512
#undef TARGET

#define TARGET __attribute__((target("avx512f,avx512bw,avx512vnni")))
namespace avx512_vnni {
using avx512::LANES, avx512::ROWS, avx512::VECTORS, avx512::Quads, avx512::load, avx512::repeat, avx512::Wide;
struct Narrow : Wide {
    static constexpr int OFFSET = BYTE_OFFSET;
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        asm("vpdpbusd %1, %2, %0" : "+v"(sums) : "v"(weights), "v"(quad));
        return sums;
    }
    TARGET static void store(int32_t* out, Sums sums, const Matrix& matrix, int column) {
        asm("vpsubd %1, %0, %0" : "+v"(sums) : "v"(load(matrix.excess + column)));
        Wide::store(out, sums, matrix, column);
    }
};
#include "kernel_loops.h"
}  // namespace avx512_vnni
#undef TARGET

inline void add_vector_kernels(std::vector<Kernels>& usable) {
    if (__builtin_cpu_supports("avx512bw")) {
        if (__builtin_cpu_supports("avx512vnni")) usable.push_back(avx512_vnni::kernels("avx512_vnni"));
        usable.push_back(avx512::kernels("avx512"));
    }
    if (!__builtin_cpu_supports("avx2")) return;
#ifdef DEPALGOS_AVX_VNNI
    if (__builtin_cpu_supports("avxvnni")) usable.push_back(avx_vnni::kernels("avx_vnni"));
#endif
    usable.push_back(avx2::kernels("avx2"));
}
