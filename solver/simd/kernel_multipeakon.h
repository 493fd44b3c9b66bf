/* The multipeakon scheme's sweeps; scheme/multipeakon.c has the formulas. Padding is a cell of no
 * width and no energy, which the equations leave as it is. */
#include "simd/vector.h"

static void peakon_gather(const ch_layout *layout, const double *state, const double *w_end,
                          double kappa, double *scratch, ch_carries *carries, double *rate) {
    const size_t rows = layout->rows;
    const vec *half = (const vec *)state, *w = half + rows, *energy = w + rows;
    sweep s = {.decay = splat(1)};
    for (size_t i = 0; i < rows; i++) {
        vec right = i + 1 < rows ? w[i + 1] : *(const vec *)w_end;
        vec u = 0.5 * (right + w[i]), j = 0.5 * (right - w[i]);
        vec d = half[i] + 1e-150; /* so that d / g has its limit in a closed cell */
        vec e, g = -exp_minus_one(-2 * d, &e);
        vec sum = 1 + e, inverse = 1 / (g * sum);
        vec tanh_d = g * g * inverse, rest = 2 * e * g * inverse; /* rest = 1 - tanh d */
        vec even =
            0.125 * energy[i] * sum + u * (0.5 * u * tanh_d * rest + kappa * (0.5 * g + d * rest));
        vec odd = j * (0.5 * u * tanh_d * g + kappa * sum * (0.5 - 2 * d * e * inverse));
        sweep_cell(&s, (swept_row *)scratch + i, e, even + odd, even - odd);
        ((vec *)rate)[i] = j;
    }
    sweep_finish(&s, carries);
}

INLINE vec peakon_flux(vec w, vec pressure, double kappa) {
    return w * (w * (w + 2 * kappa) - 2 * pressure);
}

static void peakon_spread(const ch_layout *layout, const double *state, const double *w_end,
                          double kappa, const double *scratch, const ch_carries *carries,
                          double *rate) {
    const size_t count = layout->rows;
    const swept_row *rows = (const swept_row *)scratch;
    const vec *w = (const vec *)state + count;
    vec *w_rate = (vec *)rate + count, *energy_rate = w_rate + count;
    vec from_left = *(const vec *)carries->left, b = *(const vec *)carries->right;
    /* The caller has put A past each stretch where the decay was. */
    vec flux = peakon_flux(*(const vec *)w_end, *(const vec *)carries->decay + b, kappa);
    for (size_t i = count; i-- > 0;) {
        b = rows[i].e * b + rows[i].leftward_source;
        vec a = rows[i].decay * from_left + rows[i].rightward;
        vec left_flux = peakon_flux(w[i], a + b, kappa);
        w_rate[i] = a - b;
        energy_rate[i] = flux - left_flux;
        flux = left_flux;
    }
}
