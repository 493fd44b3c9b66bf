/* Arithmetic on vectors of LANES doubles, in the compiler's generic vector types. */
#ifndef CH_VECTOR_H
#define CH_VECTOR_H

#include "simd/simd.h"

#include <math.h>
#include <stdint.h>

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

INLINE vec larger(vec a, vec b) {
    return pick(b > a, b, a);
}

/* The lanes that hold an item in the last row. */
INLINE mask last_row(const ch_layout *layout) {
    mask lane = {0};
    for (int i = 0; i < LANES; i++)
        lane[i] = i;
    return lane < (int64_t)layout->full;
}

/* Returns exp(z) - 1 and sets `power` to exp(z), both to full relative accuracy: z = n ln 2 + r,
 * with the Taylor series in r split in two chains. Below exp(-700) the power stays at that value.
 */
INLINE vec exp_minus_one(vec z, vec *power) {
    const double shift = 0x1.8p52 + 1023; /* leaves n + 1023 in the low bits */
    z = pick(z < -700.0, splat(-700), pick(z > 700.0, splat(700), z));
    vec shifted = z * 1.4426950408889634 + shift;
    vec n = shifted - shift;
    vec r = z - n * 0x1.62e42feep-1 - n * 0x1.a39ef35793c76p-33;
    vec r2 = r * r;
    vec even = r2 * (1.0 / 479001600) + 1.0 / 3628800;
    vec odd = r2 * (1.0 / 6227020800) + 1.0 / 39916800;
    even = (((even * r2 + 1.0 / 40320) * r2 + 1.0 / 720) * r2 + 1.0 / 24) * r2 + 0.5;
    odd = (((odd * r2 + 1.0 / 362880) * r2 + 1.0 / 5040) * r2 + 1.0 / 120) * r2 + 1.0 / 6;
    vec series = (odd * r + even) * r2 + r;
    vec scale = (vec)((bits)shifted << 52);
    *power = scale * series + scale;
    return scale * series + (scale - 1);
}

/* The running values of a gather, and what it leaves in the scratch space for each row. */
typedef struct sweep {
    vec decay, rightward, leftward;
} sweep;

typedef struct swept_row {
    vec e, leftward_source, rightward, decay;
} swept_row;

/* Takes in a cell that multiplies by e and adds a source in each direction. */
INLINE void sweep_cell(sweep *s, swept_row *row, vec e, vec to_right, vec to_left) {
    *row = (swept_row){e, to_left, s->rightward, s->decay};
    s->rightward = e * s->rightward + to_right;
    s->leftward += s->decay * to_left;
    s->decay *= e;
}

INLINE void sweep_finish(const sweep *s, ch_carries *carries) {
    *(vec *)carries->decay = s->decay;
    *(vec *)carries->left = s->rightward;
    *(vec *)carries->right = s->leftward;
}

#endif
