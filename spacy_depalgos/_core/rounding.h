// A fused multiply-add rounds differently, and a saved model must give the same trees on every CPU.
// GCC gets -ffp-contract=off. Microsoft's options cannot say that in every version, so setup.py has
// that compiler, and Clang in its place, read this file first.
#pragma once

#if defined(__clang__)
#pragma clang fp contract(off)
#elif defined(_MSC_VER)
#pragma fp_contract(off)
#endif
