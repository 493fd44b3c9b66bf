/* At kappa = 0 a cell's energy always equals 2 (u^2 T + j^2 / T), with T = tanh d. Beside a crest
 * of height c, any departure from that grows as exp(c t). After c t = 30 or so, rounding alone
 * would throw a swept-up cell open again, or make a wide one push a distant peakon. So after each
 * step a cell gets its energy from that formula, or its width if it is breaking, and one that has
 * shrunk to rounding stays closed. */
#include "scheme/swept_cells.h"

#define NARROW 0.02 /* up to here the two series are exact to rounding */
#define CLOSED 1e-13

static void settle_cells(ch_model *model, const double *w_end) {
    size_t size = model->layout.size, lanes = model->layout.lanes;
    double *half = model->state, *w = half + size, *energy = w + size;
    double steep = 8 * model->start.scale * model->start.scale;
    for (size_t i = size; i-- > 0;) {
        double d = half[i], right = i + lanes < size ? w[i + lanes] : w_end[i + lanes - size];
        double u = (right + w[i]) / 2, j = (right - w[i]) / 2, e = energy[i];
        if (d >= NARROW) {
            double tanh_d = tanh(d);
            energy[i] = 2 * (u * u * tanh_d + j * j / tanh_d);
        } else if (d < CLOSED && e < steep * CLOSED) {
            half[i] = energy[i] = 0;
            w[i] = right;
        } else if (e < steep * d) {
            double d2 = d * d, tanh_d = d * (1 - d2 * (1.0 / 3 - d2 * (2.0 / 15 - d2 * 17 / 315)));
            energy[i] = 2 * (u * u * tanh_d + j * j / tanh_d);
        } else if (e * e > 32 * u * u * j * j) {
            double t = 4 * j * j / (e + sqrt(e * e - 16 * u * u * j * j)), t2 = t * t;
            half[i] = t * (1 + t2 * (1.0 / 3 + t2 * (1.0 / 5 + t2 / 7)));
        }
    }
}

void ch_settle_swept_cells(ch_model *model, double *w_end) {
    const ch_layout *layout = &model->layout;
    /* Padding is a closed cell, and would grow in the same way at any kappa. */
    for (size_t lane = layout->lanes; lane-- > layout->full;) {
        double *cell = model->state + layout->size - layout->lanes + lane;
        cell[0] = cell[2 * layout->size] = 0;
        cell[layout->size] = w_end[lane];
        if (layout->rows == 1 && lane > 0)
            w_end[lane - 1] = cell[layout->size];
    }
    if (model->start.lattice.kappa == 0)
        settle_cells(model, w_end);
}
