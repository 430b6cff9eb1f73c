// Which compiler and which processor this is, and what vector instructions it can run.
#pragma once
#include <cstdint>

// These have attributes and inline assembly. Clang does not define __GNUC__ in its Microsoft mode.
#if defined(__GNUC__) || defined(__clang__)
#define DEPALGOS_GNU
#define DEPALGOS_TARGET(features) __attribute__((target(features)))
#else
// Microsoft's compiler allows any intrinsic in any function.
#define DEPALGOS_TARGET(features)
#endif

#if defined(_MSC_VER)
#include <intrin.h>
#endif

#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define DEPALGOS_X86
#include <immintrin.h>
#if defined(_MSC_VER) && defined(__clang__) && __clang_major__ < 19
// There immintrin.h leaves out whatever the options do not turn on. The order matters.
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#include <avx512fintrin.h>
#include <avx512bwintrin.h>
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#define DEPALGOS_NEON
#include <arm_neon.h>
#if defined(_WIN32)
// windows.h would bring macros named min and max.
extern "C" __declspec(dllimport) int __stdcall IsProcessorFeaturePresent(unsigned long);
#elif defined(__linux__)
#include <sys/auxv.h>
#endif
#endif

namespace depalgos {

#if defined(DEPALGOS_X86)
struct Registers {
    uint32_t eax, ebx, ecx, edx;
};

inline Registers ask_cpu(int leaf, int subleaf) {
#ifdef DEPALGOS_GNU
    Registers said;
    asm volatile("cpuid" : "=a"(said.eax), "=b"(said.ebx), "=c"(said.ecx), "=d"(said.edx) : "a"(leaf), "c"(subleaf));
    return said;
#else
    int said[4];
    __cpuidex(said, leaf, subleaf);
    return {uint32_t(said[0]), uint32_t(said[1]), uint32_t(said[2]), uint32_t(said[3])};
#endif
}

// One bit for each kind of register that the operating system keeps when it switches threads.
inline uint32_t saved_registers() {
#ifdef DEPALGOS_GNU
    uint32_t low, high;
    asm volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#else
    return uint32_t(_xgetbv(0));
#endif
}

struct Cpu {
    bool avx2 = false, avx_vnni = false, avx512 = false, avx512_vnni = false;

    Cpu() {
        constexpr uint32_t OSXSAVE = 1 << 27, AVX = 1 << 28, AVX2 = 1 << 5, AVX_VNNI = 1 << 4;
        constexpr uint32_t AVX512F = 1 << 16, AVX512BW = 1 << 30, AVX512_VNNI = 1 << 11;
        constexpr uint32_t YMM_STATE = 0x06, ZMM_STATE = 0xe6;
        if (ask_cpu(0, 0).eax < 7 || !has(ask_cpu(1, 0).ecx, OSXSAVE | AVX)) return;
        const uint32_t saved = saved_registers();
        const Registers features = ask_cpu(7, 0);
        avx2 = has(saved, YMM_STATE) && has(features.ebx, AVX2);
        avx_vnni = avx2 && features.eax >= 1 && has(ask_cpu(7, 1).eax, AVX_VNNI);
        avx512 = avx2 && has(saved, ZMM_STATE) && has(features.ebx, AVX512F | AVX512BW);
        avx512_vnni = avx512 && has(features.ecx, AVX512_VNNI);
    }

    static bool has(uint32_t bits, uint32_t wanted) { return (bits & wanted) == wanted; }
};

// Asked once, when the module is loaded.
static const Cpu CPU;

#elif defined(DEPALGOS_NEON)
inline bool has_dot_products() {
#if defined(__ARM_FEATURE_DOTPROD)
    return true;
#elif defined(_WIN32)
    constexpr unsigned long DOT_PRODUCTS = 43;  // PF_ARM_V82_DP_INSTRUCTIONS_AVAILABLE
    return IsProcessorFeaturePresent(DOT_PRODUCTS);
#elif defined(__linux__)
    return getauxval(AT_HWCAP) & HWCAP_ASIMDDP;
#else
    return false;
#endif
}
#endif

}  // namespace depalgos
