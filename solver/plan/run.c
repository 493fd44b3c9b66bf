#include "plan/run.h"

#include <stdlib.h>

static bool look(ch_model *model, ch_frame *frame, double t) {
    frame->t = t;
    model->scheme->observe(model, frame);
    const ch_invariants *sums = &frame->invariants;
    if (!ch_all_finite(frame->x, frame->nodes) || !ch_all_finite(frame->w, frame->nodes) ||
        !isfinite(sums->mass + sums->energy + sums->hamiltonian))
        return ch_job_fail(model->job, "not-finite", t, "The solution stopped being finite");
    return ch_job_poll(model->job, 30 * (double)frame->nodes);
}

static bool march_through(ch_march *march, ch_frame *frame, ch_run *run) {
    ch_model *model = march->model;
    if (run->begin && !(look(model, frame, 0) && run->begin(run->context, model, frame)))
        return false;
    for (size_t i = 0; i < run->frames; i++) {
        double t = run->times[i];
        if (run->halfway && !ch_march_to(march, (march->t + t) / 2))
            return false;
        if (!ch_march_to(march, t) || !look(model, frame, t) ||
            !run->observe(run->context, model, frame, i))
            return false;
    }
    return true;
}

bool ch_run_solve(ch_job *job, const ch_plan *plan, ch_run *run) {
    ch_start start = {0};
    ch_model model = {.breaking_time = NAN};
    ch_march march = {0};
    ch_frame frame = {.nodes = ch_plan_nodes(plan, run->level)};
    frame.x = ch_job_doubles(job, 2 * frame.nodes);
    bool ok = frame.x && ch_plan_start(job, plan, run->level, &start) &&
              ch_model_create(&model, job, plan->scheme, &start) &&
              ch_march_create(&march, &model, &run->stepping, run->times[run->frames - 1]);
    if (ok) {
        frame.w = frame.x + frame.nodes;
        march.work_cap = run->work_cap;
        ok = march_through(&march, &frame, run);
    }
    if (!run->trial) {
        job->result->steps += march.steps;
        job->result->evaluations += march.evaluations;
    }
    run->breaking_time = model.breaking_time;
    ch_march_free(&march);
    ch_model_free(&model);
    ch_start_free(&start);
    free(frame.x);
    return ok;
}
