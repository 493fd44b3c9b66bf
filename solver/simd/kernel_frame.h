/* What an output frame needs of each scheme: positions, heights and invariants. The formulas are in
 * the schemes' own files. */
#ifndef CH_KERNEL_FRAME_H
#define CH_KERNEL_FRAME_H

#include "simd/kernel_moving_mesh.h"

typedef struct sums {
    vec mass, energy, hamiltonian;
} sums;

INLINE ch_invariants sums_total(const sums *sum) {
    return (ch_invariants){lane_sum(sum->mass), lane_sum(sum->energy), lane_sum(sum->hamiltonian)};
}

/* Adds lattice cells of mean height u, on which the integral of w_x^2 is `shear`. */
INLINE void add_lattice_cells(sums *sum, mask used, double kappa, vec delta, vec u, vec shear) {
    vec mass = pick(used, delta * u, splat(0)), energy = mass * u + pick(used, shear, splat(0));
    sum->mass += mass;
    sum->energy += energy;
    sum->hamiltonian += u * (energy + 2 * kappa * mass);
}

/* 2 atanh(delta / 2) */
INLINE vec mesh_width(vec delta) {
    vec narrow = twice_atanh_series(0.5 * delta);
    if (largest_lane(magnitude(delta)) <= 2 * ATANH_SERIES_REACH)
        return narrow;
    return pick(magnitude(delta) <= 2 * ATANH_SERIES_REACH, narrow,
                logarithm((2 + delta) / (2 - delta)));
}

static ch_invariants mesh_frame(const ch_sweeps *sweeps, const double *delta, const ch_inflow *in,
                                double kappa, double closed, double *w, double *width) {
    const row_shape shape = shape_of(&sweeps->layout, sweeps->constant);
    const vec *cells = (const vec *)delta;
    sweep l = {.onward = joined_left(&sweeps->joined, in->left[0])};
    sweep r = {.onward = joined_right(&sweeps->joined, in->right[0])};
    swept_row row;
    for (ptrdiff_t i = 0; i <= shape.last; i++) {
        ((vec *)w)[i] = l.onward;
        mesh_take(&shape, i, cells[i], &l, &row);
        ((vec *)width)[i] = mesh_width(cells[i]);
    }
    sums sum = {0};
    vec right = in->factor * (l.onward + r.onward);
    for (ptrdiff_t i = shape.last; i >= 0; i--) {
        mesh_take(&shape, i, cells[i], &r, &row);
        vec left = ((vec *)w)[i] = in->factor * (((vec *)w)[i] + r.onward), rise = right - left;
        add_lattice_cells(&sum, i == shape.last ? shape.used : ~(mask){0}, kappa, cells[i],
                          0.5 * (left + right),
                          pick(magnitude(cells[i]) < closed, splat(0), rise * rise / cells[i]));
        right = left;
    }
    return sums_total(&sum);
}

/* Each lane takes the value of the node before it, given the last row's. */
#define BEFORE(last, now) WINDOW(last, now, LANES - 1)

static ch_invariants potential_frame(const ch_potential_frame *frame) {
    const ch_potential_frame f = *frame;
    const size_t rows = (f.nodes + LANES - 1) / LANES;
    vec *x = (vec *)f.e, *w = (vec *)f.e_rate, *r = (vec *)f.p, *r_rate = (vec *)f.p_rate;
    vec k = lane_numbers();
    for (size_t i = 0; i < rows; i++, k += LANES) {
        vec e = pick(k < (double)f.nodes, x[i], splat(1)), inverse_root = 1 / square_root(e);
        x[i] = (f.origin + k * f.h) + logarithm(e);
        w[i] /= e;
        r[i] *= inverse_root;
        r_rate[i] = r_rate[i] * inverse_root - 0.5 * r[i] * w[i];
    }
    f.p[f.nodes] = f.p[f.nodes - 1];

    sums sum = {0};
    vec last_r = splat(f.p[0]), last_sech = splat(1), last_own = {0}, last_rate = {0}, last_w = {0};
    k = lane_numbers();
    for (size_t i = 0; i < rows; i++, k += LANES) {
        mask used = (k > 0.0) & (k < (double)f.nodes);
        vec left = BEFORE(last_r, r[i]), right = WINDOW(r[i], r[i + 1], 1);
        vec sinh_after = f.sigma * r[i] * right;
        vec sech_after = 1 / square_root(1 + sinh_after * sinh_after);
        vec sech_before = BEFORE(last_sech, sech_after);
        vec cubes = right * right * right * sech_after + left * left * left * sech_before;
        vec ratios = f.lambda * (f.still + ((const vec *)f.u)[i]) -
                     f.sigma * (right * right - left * left + f.sigma * r[i] * cubes);
        vec own = f.sigma * r_rate[i] * r_rate[i] * ratios;
        vec shared = 4 * f.sigma * BEFORE(last_rate, r_rate[i]) * r_rate[i] * sech_before;
        add_lattice_cells(&sum, used, f.kappa, 2 * f.sigma * left * r[i] * sech_before,
                          pick(used, 0.5 * (BEFORE(last_w, w[i]) + w[i]), splat(0)),
                          BEFORE(last_own, own) + own + shared);
        last_r = r[i];
        last_sech = sech_after;
        last_own = own;
        last_rate = r_rate[i];
        last_w = w[i];
    }
    return sums_total(&sum);
}

/* The exact integrals over the cells. Padding has no width and no energy, and adds nothing. */
static ch_invariants peakon_frame(const ch_layout *layout, const double *state, const double *w_end,
                                  double kappa) {
    const size_t rows = layout->rows;
    const vec *half = (const vec *)state, *w = half + rows, *energy = w + rows;
    sums sum = {0};
    for (size_t i = 0; i < rows; i++) {
        vec right = i + 1 < rows ? w[i + 1] : *(const vec *)w_end;
        vec d = half[i], u = 0.5 * (right + w[i]), j = 0.5 * (right - w[i]);
        vec e, g = -exp_minus_one(-2 * d, &e), tanh_d = g / (1 + e);
        vec sech2 = (1 - tanh_d) * (1 + tanh_d), third = tanh_d * (1.0 / 3);
        /* (sinh d cosh d - d) / sinh^2 d, by its series where that cancels */
        vec odd =
            pick(magnitude(d) < 0.01, d * (2.0 / 3 - d * d * (4.0 / 45 - d * d * (4.0 / 315))),
                 (tanh_d - d * sech2) / (tanh_d * tanh_d));
        sum.mass += 2 * u * tanh_d;
        sum.energy += energy[i];
        sum.hamiltonian += u * (energy[i] * (1 - tanh_d * third) + 8 * j * j * third) +
                           2 * kappa * (u * u * (tanh_d + d * sech2) + j * j * odd);
    }
    return sums_total(&sum);
}

#endif
