#include "simd/simd.h"

#include "cuspon.h"

#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

const ch_simd *ch_simd_up_to(const char *name) {
    if (name && strcmp(name, "portable") == 0)
        return &ch_simd_portable;
#if defined(__x86_64__)
    bool narrow = name && strcmp(name, "avx2") == 0;
    if (!narrow && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return &ch_simd_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &ch_simd_avx2;
#endif
    return &ch_simd_portable;
}

const ch_simd *ch_simd_choose(void) {
    return ch_simd_up_to(getenv("CUSPON_SIMD"));
}

const char *cuspon_simd_name(void) {
    return ch_simd_choose()->name;
}

#if defined(__x86_64__)
unsigned long ch_denormals_flush(void) {
    const unsigned flush_to_zero = 0x8000, denormals_are_zero = 0x40;
    unsigned saved = _mm_getcsr();
    _mm_setcsr(saved | flush_to_zero | denormals_are_zero);
    return saved;
}

void ch_denormals_restore(unsigned long saved) {
    _mm_setcsr((unsigned)saved);
}
#else
/* Elsewhere the mode is left alone: it changes speed, not results. */
unsigned long ch_denormals_flush(void) {
    return 0;
}

void ch_denormals_restore(unsigned long saved) {
    (void)saved;
}
#endif

ch_layout ch_layout_make(size_t count, size_t lanes) {
    size_t rows = count ? (count + lanes - 1) / lanes : 1;
    return (ch_layout){.count = count,
                       .lanes = lanes,
                       .rows = rows,
                       .full = count - (rows - 1) * lanes,
                       .size = rows * lanes};
}

static size_t lane_start(const ch_layout *layout, size_t lane) {
    return lane * (layout->rows - 1) + (lane < layout->full ? lane : layout->full);
}

void ch_layout_pack(const ch_layout *layout, const double *items, double padding, double *packed) {
    for (size_t lane = 0; lane < layout->lanes; lane++) {
        size_t start = lane_start(layout, lane), length = lane_start(layout, lane + 1) - start;
        for (size_t row = 0; row < layout->rows; row++)
            packed[row * layout->lanes + lane] = row < length ? items[start + row] : padding;
    }
}

void ch_layout_unpack(const ch_layout *layout, const double *packed, double *items) {
    for (size_t lane = 0; lane < layout->lanes; lane++) {
        size_t start = lane_start(layout, lane), length = lane_start(layout, lane + 1) - start;
        for (size_t row = 0; row < length; row++)
            items[start + row] = packed[row * layout->lanes + lane];
    }
}
