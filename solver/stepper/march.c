#include "stepper/stepper.h"

#include <float.h>
#include <stdlib.h>

static const ch_stepper *const steppers[] = {
    [CUSPON_DOP853] = &ch_dop853,
    [CUSPON_RK4] = &ch_rk4,
    [CUSPON_MFE] = &ch_mfe,
};

const ch_stepper *ch_stepper_for(cuspon_method method) {
    return steppers[method];
}

bool ch_march_create(ch_march *march, ch_model *model, const ch_stepping *stepping, double end) {
    *march = (ch_march){.stepper = ch_stepper_for(stepping->method),
                        .model = model,
                        .stepping = *stepping,
                        .end = end};
    double nodes = (double)model->start.nodes;
    double ends = model->start.boundary == CUSPON_EXACT ? model->start.solitons->cost : 0;
    march->work = ch_max(nodes, 32); /* an evaluation has a price however few the nodes */
    march->effort = 2 * model->scheme->cost * nodes + 4 * ends + 100;
    /* An odd number of cache lines apart, so that the vectors do not compete for the same sets. */
    size_t stride = (model->size / 8 + 1) * 8 | 8;
    march->memory = ch_job_doubles(model->job, march->stepper->vectors * stride);
    if (!march->memory)
        return false;
    for (size_t i = 0; i < march->stepper->vectors; i++)
        march->vectors[i] = march->memory + i * stride;
    march->stepper->prepare(march);
    if (march->stepping.step == 0)
        march->stepping.step = pow(stepping->tolerance, 1.0 / march->stepper->order) /
                               (model->start.scale + model->start.lattice.kappa);
    return true;
}

void ch_march_free(ch_march *march) {
    free(march->memory);
    march->memory = NULL;
}

bool ch_march_stage(ch_march *march, double t, const ch_stage *stage) {
    ch_model *model = march->model;
    if (model->scheme->stage) {
        model->scheme->stage(model, t, stage, stage->from == march->chain);
        march->chain = stage->terms.count ? stage->to : NULL;
    } else {
        model->scheme->rate(model, t, stage->from, stage->rate);
        model->job->simd->combine(model->size, stage);
    }
    march->evaluations++;
    model->job->work += march->work;
    return ch_job_poll(model->job, march->effort);
}

static bool finish_step(ch_march *march, double t) {
    ch_model *model = march->model;
    ch_job *job = model->job;
    double before = march->t, limit = job->problem->limits.work;
    march->t = t;
    march->steps++;
    ch_job_advance(job, t / march->end);
    if (!march->stepper->adaptive &&
        !job->simd->within(model->size, model->state, -INFINITY, INFINITY))
        return ch_job_fail(job, "not-finite", t, "The solution stopped being finite");
    if ((limit > 0 && job->work > limit) || (march->work_cap > 0 && job->work > march->work_cap)) {
        job->result->fault.time = t;
        return ch_job_too_costly(job, "/time/end",
                                 "The limit on work (%.3g nodes times evaluations) was reached at "
                                 "t = %.6g. Shorten time.end, or ask for fewer nodes.",
                                 limit, t);
    }
    return !model->scheme->inspect || model->scheme->inspect(model, before, t);
}

static bool march_fixed(ch_march *march, double target) {
    double from = march->t, step = march->stepping.step, unused;
    for (uint64_t taken = 1; march->t < target; taken++) {
        /* Times are multiples of the step, not sums, and a sliver left by rounding is absorbed. */
        double next = from + (double)taken * step;
        if (next > target - ch_max(1e-9 * step, 4 * DBL_EPSILON * target))
            next = target;
        if (!march->stepper->step(march, next - march->t, &unused) || !finish_step(march, next))
            return false;
    }
    return true;
}

static bool march_adaptive(ch_march *march, double target) {
    double *proposed = &march->stepping.step;
    while (march->t < target) {
        if (!(*proposed > 16 * DBL_EPSILON * march->t && *proposed > 1e-100))
            return ch_job_fail(march->model->job, "step-underflow", march->t,
                               "The time step shrank to nothing");
        /* Equal steps to the target, so that none is wasted on a remainder. */
        double pieces = ceil((target - march->t) / *proposed - 0.05), error;
        double next = pieces <= 1 ? target : march->t + (target - march->t) / pieces;
        double dt = next - march->t;
        if (!march->stepper->step(march, dt, &error))
            return false;
        double factor = 0.9 * pow(error, -1.0 / march->stepper->order);
        bool accepted = error <= 1;
        /* A step cut short by a frame says nothing against the longer one. */
        double most = march->retrying ? dt : ch_max(6 * dt, *proposed);
        double least = accepted && dt < *proposed / 8 ? *proposed : 0.2 * dt;
        *proposed = ch_clamp(dt * factor, least, ch_max(least, most));
        march->retrying = !accepted;
        if (accepted && !finish_step(march, next))
            return false;
    }
    return true;
}

bool ch_march_to(ch_march *march, double target) {
    unsigned long saved = ch_denormals_flush();
    march->chain = NULL;
    bool ok = march->stepper->adaptive ? march_adaptive(march, target) : march_fixed(march, target);
    ch_denormals_restore(saved);
    if (!ok && isnan(march->model->job->result->fault.time))
        march->model->job->result->fault.time = march->t;
    return ok;
}
