/* The adaptive eighth-order method of Dormand and Prince. The error is measured in the maximum
 * norm, so that still water, however much of it the mesh holds, does not dilute it. */
#include "stepper/stepper.h"

#include <string.h>

/* Where each stage is kept: the second and third are dead by the time the last two need room. */
static const size_t slot[CH_DOP853_STAGES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1, 2};
enum { TRIAL = 10 };

static bool run_stages(ch_march *march, double dt) {
    const ch_tableau *tableau = &ch_dop853_tableau;
    ch_model *model = march->model;
    double *trial = march->vectors[TRIAL];
    if (!march->retrying && !ch_march_rate(march, march->t, model->state, march->vectors[0]))
        return false;
    for (size_t i = 1; i < CH_DOP853_STAGES; i++) {
        ch_terms terms;
        terms.count = 0;
        for (size_t j = 0; j < i; j++)
            if (tableau->a[i][j] != 0) {
                terms.vector[terms.count] = march->vectors[slot[j]];
                terms.weight[terms.count++] = dt * tableau->a[i][j];
            }
        model->job->simd->combine(model->size, model->state, &terms, trial);
        if (!ch_march_rate(march, march->t + tableau->c[i] * dt, trial, march->vectors[slot[i]]))
            return false;
    }
    return true;
}

static bool step(ch_march *march, double dt, double *error) {
    const ch_tableau *tableau = &ch_dop853_tableau;
    ch_model *model = march->model;
    double *trial = march->vectors[TRIAL], norm[2] = {0, 0};
    if (!run_stages(march, dt))
        return false;
    ch_embedded ending;
    for (size_t j = 0; j < 8; j++) {
        size_t stage = j ? j + 4 : 0; /* the others have no weight */
        ending.stage[j] = march->vectors[slot[stage]];
        ending.result[j] = dt * tableau->b[stage];
        ending.error[0][j] = dt * tableau->fifth[stage];
        ending.error[1][j] = dt * tableau->third[stage];
    }
    const ch_block *block = model->blocks;
    for (size_t begin = 0; begin < model->size; begin = block->end, block++)
        model->job->simd->conclude(begin, block->end, model->state, &ending, block->floor, trial,
                                   norm);
    /* The two estimates combine into one that falls like the eighth power of the step. */
    double blend = hypot(norm[0], 0.1 * norm[1]);
    *error = blend == 0        ? 0
             : isfinite(blend) ? norm[0] * (norm[0] / blend) / march->stepping.tolerance
                               : INFINITY;
    if (*error <= 1)
        memcpy(model->state, trial, model->size * sizeof(double));
    return true;
}

const ch_stepper ch_dop853 = {
    .order = 8, .evaluations = 12, .vectors = 11, .adaptive = true, .step = step};
