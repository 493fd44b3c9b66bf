#include "accuracy/drivers.h"
#include "accuracy/spectrum.h"
#include "plan/run.h"
#include "report/report.h"

#include <stdlib.h>

typedef struct single {
    ch_report report;
    ch_spectrum *spectrum;
} single;

static bool begin(void *context, ch_model *model, const ch_frame *frame) {
    single *s = context;
    ch_curve curve = ch_frame_curve(model->job, s->report.plan, 0, frame->x, frame->w);
    ch_report_start(&s->report, &curve, &frame->invariants);
    return ch_spectrum_measure(s->spectrum, s->report.plan, model, 0);
}

static bool observe(void *context, ch_model *model, const ch_frame *frame, size_t index) {
    single *s = context;
    ch_curve curve = ch_frame_curve(model->job, s->report.plan, 0, frame->x, frame->w);
    return ch_spectrum_track(s->spectrum, model, index) &&
           ch_report_add(&s->report, &curve, &frame->invariants, frame, false);
}

bool ch_solve_once(ch_job *job, const ch_plan *plan) {
    const cuspon_time *time = &job->problem->time;
    single s = {.spectrum = job->problem->output.spectrum ? ch_spectrum_create(job) : NULL};
    ch_run run = {.stepping = {time->method, time->step,
                               ch_plan_time_tolerance(plan, time->tolerance > 0
                                                                ? time->tolerance
                                                                : CUSPON_DEFAULT_TIME_TOLERANCE)},
                  .times = job->result->t,
                  .frames = job->frames,
                  .context = &s,
                  .begin = begin,
                  .observe = observe,
                  .breaking_time = NAN};
    ch_job_begin_stage(job, 1);
    bool ok = (s.spectrum || !job->problem->output.spectrum) &&
              ch_report_create(&s.report, job, plan, 1, false) && ch_run_solve(job, plan, &run);
    ch_warn_breaking(job, run.breaking_time);
    job->monitor = NULL;
    if (job->result->frames)
        ok = ch_spectrum_publish(job, s.spectrum, 1) && ok;
    ch_report_free(&s.report);
    free(s.spectrum);
    return ok;
}
