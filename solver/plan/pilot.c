/* Particles part as the wave moves, by factors that grow exponentially in time, and where they will
 * do so does not show at t = 0. So a rough solve with each cell halved is watched, the cells that
 * it tears open are split, and that is repeated. */
#include "plan/run.h"

#include <stdlib.h>

#define LOOKS 8
#define MOST_ROUNDS 12
#define MOST_WORK 1e8
#define LONGEST 35.0 /* in height times time */
#define MOST_PARTS 6
#define NARROWEST 1e-9 /* slopes across less are lost in rounding */

typedef struct watch {
    double *need; /* how many parts each cell should become */
    double height;
} watch;

static bool observe(void *context, ch_model *model, const ch_frame *frame, size_t index) {
    (void)model;
    (void)index;
    watch *seen = context;
    for (size_t k = 0; 2 * k + 2 < frame->nodes; k++) {
        const double *x = frame->x + 2 * k, *w = frame->w + 2 * k;
        double rise = fabs(w[2] - w[0]) / seen->height;
        double bend = fabs(w[2] - 2 * w[1] + w[0]) / seen->height;
        /* A torn cell's width is the logarithm of its stretching. */
        double width = x[2] - x[0],
               torn = width > 1 ? exp(ch_min(width, 9) - 1) / 0.7 : width / 0.7;
        seen->need[k] = ch_max(ch_max(seen->need[k], torn), ch_max(rise / 0.2, sqrt(bend / 0.015)));
    }
    return true;
}

/* Turns needs into whole parts, with no cell much wider than the next. False if all are 1. */
static bool choose_parts(const ch_plan *plan, double *parts) {
    const double *x = plan->x;
    size_t cells = plan->nodes - 1;
    bool any = false;
    for (size_t k = 0; k < cells; k++) {
        double most = ch_clamp((x[k + 1] - x[k]) / (NARROWEST * (1 + fabs(x[k]))), 1, MOST_PARTS);
        parts[k] = parts[k] > 1.3 ? ch_min(ceil(parts[k]), floor(most)) : 1;
        any |= parts[k] > 1;
    }
    for (size_t k = 1; any && k < cells; k++) {
        double ratio = (x[k + 1] - x[k]) / (x[k] - x[k - 1]);
        if (parts[k - 1] > 2)
            parts[k] = ch_max(parts[k], ch_min(2, floor(ratio * parts[k - 1] / 2)));
        if (parts[k] > 2)
            parts[k - 1] = ch_max(parts[k - 1], ch_min(2, floor(parts[k] / ratio / 2)));
    }
    return any;
}

bool ch_plan_pilot(ch_job *job, ch_plan *plan) {
    double times[LOOKS], cap = job->work + MOST_WORK, last_work = 0;
    double limit = job->problem->limits.work;
    cap = limit > 0 ? ch_min(cap, limit / 8) : cap;
    /* With no kappa to speak of, a torn cell is soon exact, and splitting it for ever gains
     * nothing. */
    double end =
        ch_min(job->result->t[job->frames - 1],
               job->problem->kappa <= 0.01 * job->tolerance * plan->height ? LONGEST / plan->height
                                                                           : INFINITY);
    for (int i = 0; i < LOOKS; i++)
        times[i] = end * (i + 1) / LOOKS;
    bool again = times[0] > 0, ok = true;
    for (int round = 0; ok && again && round < MOST_ROUNDS && job->work + last_work < cap;
         round++) {
        if (8 * MOST_PARTS * (double)plan->nodes > ch_job_most_nodes(job))
            break;
        watch seen = {ch_job_doubles(job, plan->nodes), plan->height};
        ch_run run = {.level = 1,
                      .stepping = {CUSPON_DOP853, 0, 1e-5},
                      .times = times,
                      .frames = LOOKS,
                      .trial = true,
                      .work_cap = cap,
                      .context = &seen,
                      .observe = observe};
        double before = job->work;
        ch_job_begin_stage(job, 0.01);
        /* A trial that ends early has still shown something. */
        ok = seen.need && (ch_run_solve(job, plan, &run) || ch_job_recover(job));
        last_work = job->work - before;
        again = ok && choose_parts(plan, seen.need);
        ok = ok && (!again || ch_plan_split(job, plan, seen.need));
        free(seen.need);
    }
    return ok;
}
