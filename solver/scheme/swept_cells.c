/* At kappa = 0 a cell's energy always equals 2 (u^2 T + j^2 / T), with T = tanh d. Beside a crest
 * of height c, any departure from that grows as exp(c t). After c t = 30 or so, rounding alone
 * would throw a swept-up cell open again, or make a wide one push a distant peakon. So after each
 * step a cell gets its energy from that formula, or its width if it is breaking, and one that has
 * shrunk to rounding stays closed. */
#include "scheme/swept_cells.h"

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
        model->job->simd->peakon_settle(layout, model->state, w_end,
                                        8 * model->start.scale * model->start.scale);
}
