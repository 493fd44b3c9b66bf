/* Arithmetic on vectors of LANES doubles, in the compiler's generic vector types. */
#ifndef CH_VECTOR_H
#define CH_VECTOR_H

#include "simd/simd.h"

#include <math.h>
#include <stdint.h>

#if LANES > 2
#include <immintrin.h>
#endif

typedef double vec __attribute__((vector_size(LANES * 8), may_alias));
typedef int64_t mask __attribute__((vector_size(LANES * 8)));
typedef uint64_t bits __attribute__((vector_size(LANES * 8)));

#define INLINE static inline __attribute__((always_inline))

INLINE vec splat(double value) {
    return value - (vec){0};
}

INLINE vec pick(mask which, vec chosen, vec other) {
    return (vec)((which & (mask)chosen) | (~which & (mask)other));
}

INLINE vec magnitude(vec a) {
    return (vec)((mask)a & INT64_MAX);
}

/* Where either is NaN, a. */
INLINE vec larger(vec a, vec b) {
#if LANES == 8
    return _mm512_max_pd(b, a);
#elif LANES == 4
    return _mm256_max_pd(b, a);
#else
    return pick(b > a, b, a);
#endif
}

/* exp(r) - 1 for |r| up to ln(2) / 2, by its Taylor series in two chains. */
#define EXP_SERIES_REACH 0.3465
INLINE vec exp_series(vec r) {
    vec r2 = r * r;
    vec even = r2 * (1.0 / 479001600) + 1.0 / 3628800;
    vec odd = r2 * (1.0 / 6227020800) + 1.0 / 39916800;
    even = (((even * r2 + 1.0 / 40320) * r2 + 1.0 / 720) * r2 + 1.0 / 24) * r2 + 0.5;
    odd = (((odd * r2 + 1.0 / 362880) * r2 + 1.0 / 5040) * r2 + 1.0 / 120) * r2 + 1.0 / 6;
    return (odd * r + even) * r2 + r;
}

/* Returns exp(z) - 1 and sets `power` to exp(z), both to full relative accuracy: z = n ln 2 + r.
 * Below exp(-700) the power stays at that value. */
INLINE vec exp_minus_one(vec z, vec *power) {
    const double shift = 0x1.8p52 + 1023; /* leaves n + 1023 in the low bits */
    z = -larger(-larger(z, splat(-700)), splat(-700));
    vec shifted = z * 1.4426950408889634 + shift;
    vec n = shifted - shift;
    vec r = z - n * 0x1.62e42feep-1 - n * 0x1.a39ef35793c76p-33;
    vec series = exp_series(r);
    vec scale = (vec)((bits)shifted << 52);
    *power = scale * series + scale;
    return scale * series + (scale - 1);
}

/* WINDOW is LANES lanes, from lane `at`, of two vectors laid end to end. */
#if LANES == 2
#define WINDOW(a, b, at) __builtin_shufflevector(a, b, (at), (at) + 1)
#define EACH_DOUBLING(STEP) STEP(1)
#elif LANES == 4
#define WINDOW(a, b, at) __builtin_shufflevector(a, b, (at), (at) + 1, (at) + 2, (at) + 3)
#define EACH_DOUBLING(STEP)                                                                        \
    STEP(1);                                                                                       \
    STEP(2)
#else
#define WINDOW(a, b, at)                                                                           \
    __builtin_shufflevector(a, b, (at), (at) + 1, (at) + 2, (at) + 3, (at) + 4, (at) + 5,          \
                            (at) + 6, (at) + 7)
#define EACH_DOUBLING(STEP)                                                                        \
    STEP(1);                                                                                       \
    STEP(2);                                                                                       \
    STEP(4)
#endif

/* Each lane takes the value `by` lanes to one side, or `fill` where there is none. */
#define FROM_LEFT(a, by, fill) WINDOW(splat(fill), a, LANES - (by))
#define FROM_RIGHT(a, by, fill) WINDOW(a, splat(fill), by)

/* Of numbers that are not negative. */
INLINE double largest_lane(vec a) {
#define LARGEST_DOUBLING(by) a = larger(a, FROM_RIGHT(a, by, 0))
    EACH_DOUBLING(LARGEST_DOUBLING);
    return a[0];
}

#endif
