/* The steppers' vector sums. */
#include "simd/vector.h"

/* `count` is a constant at each call, so the weights and pointers stay in registers. */
INLINE void combine_terms(size_t size, const double *y, const ch_terms *terms, double *out,
                          const size_t count) {
    vec weight[CH_MAX_TERMS];
    const vec *vector[CH_MAX_TERMS];
    for (size_t j = 0; j < count; j++) {
        weight[j] = splat(terms->weight[j]);
        vector[j] = (const vec *)terms->vector[j];
    }
    for (size_t i = 0; i < size / LANES; i++) {
        vec sum = weight[0] * vector[0][i];
#pragma GCC unroll 12
        for (size_t j = 1; j < count; j++)
            sum += weight[j] * vector[j][i];
        ((vec *)out)[i] = ((const vec *)y)[i] + sum;
    }
}

static void combine(size_t size, const double *y, const ch_terms *terms, double *out) {
#define COMBINE_CASE(count)                                                                        \
    case count:                                                                                    \
        combine_terms(size, y, terms, out, count);                                                 \
        break
    switch (terms->count) {
        COMBINE_CASE(1);
        COMBINE_CASE(2);
        COMBINE_CASE(3);
        COMBINE_CASE(4);
        COMBINE_CASE(5);
        COMBINE_CASE(6);
        COMBINE_CASE(7);
        COMBINE_CASE(8);
        COMBINE_CASE(9);
    default:
        for (size_t i = 0; i < size; i++) {
            double sum = 0;
            for (size_t j = 0; j < terms->count; j++)
                sum += terms->weight[j] * terms->vector[j][i];
            out[i] = y[i] + sum;
        }
    }
}

static void conclude(size_t begin, size_t end, const double *y, const ch_embedded *step,
                     double floor, double *out, double norm[2]) {
    const ch_embedded own = *step; /* a copy that stores to `out` cannot alias */
    vec worst[2] = {{0}, {0}}, poison = {0};
    for (size_t i = begin / LANES; i < end / LANES; i++) {
        vec sum = {0}, fine = {0}, coarse = {0};
#pragma GCC unroll 8
        for (size_t j = 0; j < 8; j++) {
            vec k = ((const vec *)own.stage[j])[i];
            sum += own.result[j] * k;
            fine += own.error[0][j] * k;
            coarse += own.error[1][j] * k;
        }
        vec old = ((const vec *)y)[i];
        vec weight = 1 / (floor + magnitude(old));
        ((vec *)out)[i] = old + sum;
        worst[0] = larger(worst[0], magnitude(fine) * weight);
        worst[1] = larger(worst[1], magnitude(coarse) * weight);
        poison += sum * 0;
    }
    for (int lane = 0; lane < LANES; lane++)
        for (int which = 0; which < 2; which++) {
            double value = isnan(poison[lane]) ? INFINITY : worst[which][lane];
            norm[which] = value > norm[which] ? value : norm[which];
        }
}

static bool within(size_t size, const double *y, double low, double high) {
    mask inside = ~(mask){0};
    for (size_t i = 0; i < size / LANES; i++)
        inside &= (((const vec *)y)[i] > low) & (((const vec *)y)[i] < high);
    int64_t all = -1;
    for (int lane = 0; lane < LANES; lane++)
        all &= inside[lane];
    return all != 0;
}
