/* The moving-mesh scheme's sweeps; scheme/moving_mesh.c has the formulas. */
#include "simd/vector.h"

/* e and q of a cell, from one division. */
INLINE vec mesh_cell(vec delta, double still, double strength, vec *q) {
    vec inverse = 1 / (delta * (2 + delta));
    *q = (still - delta) * (still + delta) * strength * inverse;
    return (2 - delta) * delta * inverse;
}

static void mesh_gather(const ch_layout *layout, const double *delta, double still, double strength,
                        double *scratch, ch_carries *carries) {
    const vec *cells = (const vec *)delta;
    swept_row *rows = (swept_row *)scratch;
    size_t last = layout->rows - 1;
    sweep s = {.decay = splat(1)};
    vec q;
    for (size_t i = 0; i < last; i++) {
        vec e = mesh_cell(cells[i], still, strength, &q);
        sweep_cell(&s, &rows[i], e, q, q);
    }
    /* Padding is still water, so its q is zero already. */
    vec e = mesh_cell(cells[last], still, strength, &q);
    sweep_cell(&s, &rows[last], pick(last_row(layout), e, splat(1)), q, q);
    sweep_finish(&s, carries);
}

static void mesh_spread(const ch_layout *layout, const double *delta, const double *scratch,
                        const ch_carries *carries, double *rate) {
    const swept_row *rows = (const swept_row *)scratch;
    vec from_left = *(const vec *)carries->left, r = *(const vec *)carries->right;
    vec *out = (vec *)rate;
    size_t last = layout->rows - 1;
    for (size_t i = last + 1; i-- > 0;) {
        vec cell = ((const vec *)delta)[i];
        vec l = rows[i].decay * from_left + rows[i].rightward;
        out[i] = cell * (1 - 0.5 * cell) * (r - l);
        r = rows[i].e * r + rows[i].leftward_source;
    }
    out[last] = pick(last_row(layout), out[last], splat(0));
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

static void mesh_observe(const ch_layout *layout, const double *delta, const double *scratch,
                         const ch_carries *carries, double *w, double *width) {
    const swept_row *rows = (const swept_row *)scratch;
    vec from_left = *(const vec *)carries->left, r = *(const vec *)carries->right;
    for (size_t i = layout->rows; i-- > 0;) {
        r = rows[i].e * r + rows[i].leftward_source;
        ((vec *)w)[i] = rows[i].decay * from_left + rows[i].rightward + r;
        ((vec *)width)[i] = mesh_width(((const vec *)delta)[i]);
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
