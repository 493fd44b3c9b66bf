/* solver.mk gives this file alone its instruction set; simd.c calls it only where that runs. */
#include "simd/simd.h"

#if defined(__x86_64__)
#define LANES 8
#define TABLE ch_simd_avx512
#define NAME "avx512"
#include "simd/kernels.h"
#endif
