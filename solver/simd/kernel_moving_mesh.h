/* The moving-mesh scheme's rows; scheme/moving_mesh.c has the formulas. The sweeps leave out the
 * constant factor of q, which the rate puts back. */
#include "simd/sweep.h"

/* Takes in a row, with e and q from one division. Padding is still water, so its q is zero. */
INLINE void mesh_take(const row_shape *shape, ptrdiff_t i, vec delta, sweep *s, swept_row *row) {
    vec still = shape->constant, inverse = 1 / (delta * (2 + delta));
    vec q = (still - delta) * (still + delta) * inverse, e = (2 - delta) * delta * inverse;
    if (is_last(shape, i))
        e = pick(shape->used, e, splat(1));
    sweep_cell(s, row, e, q, q);
}

/* `near` runs against the gather, and `far` is what entered the stretch with it. */
INLINE vec mesh_rate(const swept_row *row, vec delta, vec factor, vec far, vec *near) {
    vec difference = *near - (row->decay * far + row->onward);
    *near = row->e * *near + row->backward_source;
    return delta * (factor - 0.5 * factor * delta) * difference;
}

/* 2 atanh(delta / 2): its series for narrow cells, and libm for the rest. */
INLINE vec mesh_width(vec delta) {
    vec square = 0.25 * delta * delta, series = splat(1.0 / 25);
    for (int power = 23; power > 1; power -= 2)
        series = series * square + 1.0 / power;
    vec width = delta + delta * square * series;
    for (int lane = 0; lane < LANES; lane++)
        if (square[lane] > 0.0625)
            width[lane] = 2 * atanh(0.5 * delta[lane]);
    return width;
}

static void mesh_observe(const ch_sweeps *sweeps, const double *delta, const ch_inflow *in,
                         double *w, double *width) {
    const row_shape shape = shape_of(&sweeps->layout, sweeps->constant);
    const vec *cells = (const vec *)delta;
    sweep l = {.onward = joined_left(&sweeps->joined, in->left[0])};
    sweep r = {.onward = joined_right(&sweeps->joined, in->right[0])};
    swept_row row;
    for (ptrdiff_t i = 0; i <= shape.last; i++) {
        ((vec *)w)[i] = l.onward;
        mesh_take(&shape, i, cells[i], &l, &row);
    }
    for (ptrdiff_t i = shape.last; i >= 0; i--) {
        mesh_take(&shape, i, cells[i], &r, &row);
        ((vec *)w)[i] = in->factor * (((vec *)w)[i] + r.onward);
        ((vec *)width)[i] = mesh_width(cells[i]);
    }
}

/* Euler's method on X: a cell widens by z = dt (w_{k+1} - w_k), and delta follows by the addition
 * rule of tanh, written as an increment. */
static void mesh_euler(size_t size, double *delta, const double *rate, double dt) {
    for (size_t i = 0; i < size / LANES; i++) {
        vec cell = ((vec *)delta)[i], slack = 1 - 0.25 * cell * cell, power;
        vec growth = exp_minus_one(dt * ((const vec *)rate)[i] / slack, &power);
        ((vec *)delta)[i] = cell + 2 * slack * growth / (2 + growth * (1 + 0.5 * cell));
    }
}
