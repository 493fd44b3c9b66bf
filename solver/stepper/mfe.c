/* The modified forward Euler method: Euler's method on the nodes' positions for the moving mesh,
 * and on the state for the other schemes. */
#include "stepper/stepper.h"

static bool step(ch_march *march, double dt, double *error) {
    ch_model *model = march->model;
    double *rate = march->vectors[0];
    *error = 0;
    if (!ch_march_rate(march, march->t, model->state, rate))
        return false;
    if (model->scheme->euler)
        model->scheme->euler(model, dt, rate);
    else
        model->job->simd->combine(model->size, model->state, &(ch_terms){1, {rate}, {dt}},
                                  model->state);
    return true;
}

const ch_stepper ch_mfe = {.order = 1, .evaluations = 1, .vectors = 1, .step = step};
