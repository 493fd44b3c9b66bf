#include "scheme/scheme.h"

#include <stdlib.h>

static const ch_scheme *const schemes[] = {
    [CUSPON_MOVING_MESH] = &ch_moving_mesh,
    [CUSPON_POTENTIAL] = &ch_potential,
    [CUSPON_MULTIPEAKON] = &ch_multipeakon,
};

bool ch_model_create(ch_model *model, ch_job *job, cuspon_scheme scheme, const ch_start *start) {
    *model = (ch_model){.scheme = schemes[scheme],
                        .job = job,
                        .start = *start,
                        .ends_time = NAN,
                        .breaking_time = NAN};
    return model->scheme->begin(model);
}

void ch_model_free(ch_model *model) {
    free(model->state);
    free(model->scratch);
    model->state = model->scratch = NULL;
}

bool ch_model_allocate(ch_model *model, size_t size, size_t scratch) {
    model->size = size;
    model->state = ch_job_doubles(model->job, size);
    model->scratch = model->state ? ch_job_doubles(model->job, scratch) : NULL;
    return model->scratch != NULL;
}

void ch_rate_by_stage(ch_model *model, double t, const double *state, double *rate) {
    model->scheme->stage(model, t, &(ch_stage){.from = state, .rate = rate}, false);
}

void ch_accumulate_positions(double *x, size_t nodes) {
    /* Each block is summed apart from the large position, so that only the blocks need the slow,
     * compensated sum. */
    const size_t block = 16;
    double base = x[0], lost = 0;
    for (size_t begin = 1; begin < nodes; begin += block) {
        size_t end = begin + block < nodes ? begin + block : nodes;
        double run = lost;
        for (size_t k = begin; k < end; k++) {
            run += x[k];
            x[k] = base + run;
        }
        lost = run - (x[end - 1] - base);
        base = x[end - 1];
    }
}
