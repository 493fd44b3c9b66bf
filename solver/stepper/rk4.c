/* The classical Runge-Kutta method. */
#include "stepper/stepper.h"

static bool step(ch_march *march, double dt, double *error) {
    static const double reach[4] = {0, 0.5, 0.5, 1};
    ch_model *model = march->model;
    const ch_simd *simd = model->job->simd;
    double *const *k = march->vectors, *trial = march->vectors[4];
    ch_terms terms;
    *error = 0;
    terms.count = 1;
    for (size_t i = 0; i < 4; i++) {
        if (i) {
            terms.vector[0] = k[i - 1];
            terms.weight[0] = reach[i] * dt;
            simd->combine(model->size, model->state, &terms, trial);
        }
        if (!ch_march_rate(march, march->t + reach[i] * dt, i ? trial : model->state, k[i]))
            return false;
    }
    terms.count = 4;
    for (size_t i = 0; i < 4; i++) {
        terms.vector[i] = k[i];
        terms.weight[i] = i == 0 || i == 3 ? dt / 6 : dt / 3;
    }
    simd->combine(model->size, model->state, &terms, model->state);
    return true;
}

const ch_stepper ch_rk4 = {.order = 4, .evaluations = 4, .vectors = 5, .step = step};
