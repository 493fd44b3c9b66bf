/* Two lanes, which the compiler maps to whatever the target has. */
#define LANES 2
#define TABLE ch_simd_portable
#define NAME "portable"
#include "simd/kernels.h"
