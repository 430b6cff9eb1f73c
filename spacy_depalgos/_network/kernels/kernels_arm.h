// The versions of kernels.h for 64-bit ARM, which includes this inside its namespace.

#define TARGET
namespace neon {
constexpr int LANES = 4, ROWS = 3, VECTORS = 4;
using Quads = int32x4_t;
inline Quads load(const Quad* quads) { return vld1q_s32(quads); }
inline Quads repeat(const Quad* quad) { return vdupq_n_s32(*quad); }
struct Wide {
    struct Sums { int32x4_t low, high; };
    static Sums start(const Matrix&, int) { return {vdupq_n_s32(0), vdupq_n_s32(0)}; }
    static Sums add(Sums sums, Quads weights, Quads quad) {
        const int16x8_t left = vreinterpretq_s16_s32(weights), right = vreinterpretq_s16_s32(quad);
        return {vmlal_s16(sums.low, vget_low_s16(left), vget_low_s16(right)), vmlal_high_s16(sums.high, left, right)};
    }
    static void store(int32_t* out, Sums sums) { vst1q_s32(out, vpaddq_s32(sums.low, sums.high)); }
};
struct Narrow {
    static constexpr int OFFSET = 0;
    struct Sums { int16x8_t low, high; };
    static Sums start(const Matrix&, int) { return {vdupq_n_s16(0), vdupq_n_s16(0)}; }
    static Sums add(Sums sums, Quads weights, Quads quad) {
        const int8x16_t left = vreinterpretq_s8_s32(weights), right = vreinterpretq_s8_s32(quad);
        return {vmlal_s8(sums.low, vget_low_s8(left), vget_low_s8(right)), vmlal_high_s8(sums.high, left, right)};
    }
    static void store(int32_t* out, Sums sums) {
        vst1q_s32(out, vpaddq_s32(vpaddlq_s16(sums.low), vpaddlq_s16(sums.high)));
    }
};
#include "kernel_loops.h"
}  // namespace neon
#undef TARGET

#if defined(__ARM_FEATURE_DOTPROD) || !defined(DEPALGOS_GNU)
#define TARGET
#elif !defined(__clang__)
#define TARGET DEPALGOS_TARGET("arch=armv8.2-a+dotprod")
#elif __clang_major__ >= 16
#define TARGET DEPALGOS_TARGET("dotprod")
#endif
#ifdef TARGET
#define DEPALGOS_NEON_DOT
namespace neon_dot {
using neon::LANES, neon::ROWS, neon::VECTORS, neon::Quads, neon::load, neon::repeat, neon::Wide;
struct Narrow {
    static constexpr int OFFSET = 0;
    using Sums = int32x4_t;
    TARGET static Sums start(const Matrix&, int) { return vdupq_n_s32(0); }
    TARGET static Sums add(Sums sums, Quads weights, Quads quad) {
        return vdotq_s32(sums, vreinterpretq_s8_s32(weights), vreinterpretq_s8_s32(quad));
    }
    TARGET static void store(int32_t* out, Sums sums) { vst1q_s32(out, sums); }
};
#include "kernel_loops.h"
}  // namespace neon_dot
#undef TARGET
#endif

inline void add_vector_kernels(std::vector<Kernels>& usable) {
#ifdef DEPALGOS_NEON_DOT
    if (has_dot_products()) usable.push_back(neon_dot::kernels("neon_dot"));
#endif
    usable.push_back(neon::kernels("neon"));
}
