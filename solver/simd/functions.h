/* Elementary functions of vectors. */
#ifndef CH_FUNCTIONS_H
#define CH_FUNCTIONS_H

#include "simd/vector.h"

#include <float.h>

/* ln 2 in two parts, of which the first times any exponent is exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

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
    vec r = z - n * LN2_HIGH - n * LN2_LOW;
    vec series = exp_series(r);
    vec scale = (vec)((bits)shifted << 52);
    *power = scale * series + scale;
    return scale * series + (scale - 1);
}

/* 2 atanh(s) for |s| up to the reach, by its Taylor series in two chains. */
#define ATANH_SERIES_REACH 0.25
INLINE vec twice_atanh_series(vec s) {
    vec s2 = s * s, s4 = s2 * s2, low = splat(2.0 / 23), high = splat(2.0 / 25);
#pragma GCC unroll 5
    for (int power = 19; power > 1; power -= 4) {
        low = low * s4 + 2.0 / power;
        high = high * s4 + 2.0 / (power + 2);
    }
    return s * s2 * (high * s2 + low) + 2 * s;
}

/* ln(2^n m) = n ln 2 + 2 atanh((m - 1) / (m + 1)), with m within a factor of sqrt(2) of 1. NaN for
 * all but positive, normal, finite numbers. */
INLINE vec logarithm(vec a) {
    const bits one = (bits)splat(1), least = (bits)splat(0.7071067811865476);
    bits biased = ((bits)a + (one - least)) >> 52; /* n + 1023 */
    vec m = (vec)((bits)a - (biased << 52) + one);
    vec n = (vec)(biased | (bits)splat(0x1p52)) - (0x1p52 + 1023);
    vec value = n * LN2_HIGH + (n * LN2_LOW + twice_atanh_series((m - 1) / (m + 1)));
    return pick((a >= DBL_MIN) & (a <= DBL_MAX), value, splat(NAN));
}

#endif
