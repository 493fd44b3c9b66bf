/* The steppers' vector sums. */
#ifndef CH_KERNEL_STEPPER_H
#define CH_KERNEL_STEPPER_H

#include "simd/vector.h"

/* The first `count` terms of a sum, for a loop in which `count` is a constant. */
typedef struct summands {
    vec weight[CH_MAX_TERMS];
    const vec *vector[CH_MAX_TERMS];
} summands;

INLINE summands summands_of(const ch_terms *terms, const size_t count) {
    summands sum = {0};
#pragma GCC unroll 9
    for (size_t j = 0; j < count; j++) {
        sum.weight[j] = splat(terms->weight[j]);
        sum.vector[j] = (const vec *)terms->vector[j];
    }
    return sum;
}

/* Their sum in row i, with `last` for the last vector's value. */
INLINE vec summands_ending(const summands *terms, const size_t count, ptrdiff_t i, vec last) {
    if (count == 1)
        return terms->weight[0] * last;
    vec sum = terms->weight[0] * terms->vector[0][i];
#pragma GCC unroll 9
    for (size_t j = 1; j + 1 < count; j++)
        sum += terms->weight[j] * terms->vector[j][i];
    return terms->weight[count - 1] * last + sum;
}

/* Runs ACTION(count) with `count`, from 0 to CH_MAX_TERMS, as a literal. */
// clang-format off
#define WITH_LITERAL_COUNT(count, ACTION)                                                          \
    switch (count) {                                                                               \
    case 0: ACTION(0); break;                                                                      \
    case 1: ACTION(1); break;                                                                      \
    case 2: ACTION(2); break;                                                                      \
    case 3: ACTION(3); break;                                                                      \
    case 4: ACTION(4); break;                                                                      \
    case 5: ACTION(5); break;                                                                      \
    case 6: ACTION(6); break;                                                                      \
    case 7: ACTION(7); break;                                                                      \
    case 8: ACTION(8); break;                                                                      \
    default: ACTION(CH_MAX_TERMS); break;                                                          \
    }
// clang-format on

INLINE void combine_terms(size_t size, const ch_stage *stage, const size_t count) {
    const summands terms = summands_of(&stage->terms, count);
    const vec *base = (const vec *)stage->base, step = splat(stage->step);
    vec *to = (vec *)stage->to;
    for (ptrdiff_t i = 0; count && i < (ptrdiff_t)(size / LANES); i++)
        to[i] = step * summands_ending(&terms, count, i, terms.vector[count - 1][i]) + base[i];
}

static void combine(size_t size, const ch_stage *stage) {
#define COMBINE(count) combine_terms(size, stage, count)
    WITH_LITERAL_COUNT(stage->terms.count, COMBINE)
}

static void conclude(size_t begin, size_t end, const double *y, const ch_embedded *ending,
                     double floor, double *out, double norm[2]) {
    const ch_embedded own = *ending; /* a copy that stores to `out` cannot alias */
    vec worst[2] = {{0}, {0}}, poison = {0};
    for (size_t i = begin / LANES; i < end / LANES; i++) {
        vec k[8], sum = {0}, fine = {0};
#pragma GCC unroll 8
        for (size_t j = 0; j < 8; j++) {
            k[j] = ((const vec *)own.stage[j])[i];
            sum += own.result[j] * k[j];
            fine += own.fifth[j] * k[j];
        }
        vec coarse = sum - (own.third[0] * k[0] + own.third[1] * k[4] + own.third[2] * k[7]);
        vec old = ((const vec *)y)[i];
        vec weight = own.step / (floor + magnitude(old));
        ((vec *)out)[i] = own.step * sum + old;
        worst[0] = larger(worst[0], magnitude(fine) * weight);
        worst[1] = larger(worst[1], magnitude(coarse) * weight);
        poison += sum * 0;
    }
    for (int which = 0; which < 2; which++) {
        double value = largest_lane(pick(poison == 0, worst[which], splat(INFINITY)));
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

#endif
