/* Adds levels until the estimate meets the tolerance or the effort allowed is spent. The coarsest
 * level is cheap, so it also settles the domain and the stepper's tolerance. */
#include "accuracy/drivers.h"
#include "accuracy/refinement.h"
#include "plan/run.h"

#include <stdlib.h>

/* Past the first three levels: a few seconds of work, and under a gigabyte of frames. */
#define MOST_WORK 4e9
#define MOST_VALUES 5e7
/* Late in a run, labels that this time tolerance cannot hold are lost to rounding. */
#define LABELS_TOLERANCE 1e-12
#define EFFORT "the effort that one run may take: shorten time.end"
#define MOST_RETRIES 4

typedef struct recorder {
    ch_refinement *refinement;
    ch_level *level;
    int index; /* of the level, or -1 for the probe */
} recorder;

static bool begin(void *context, ch_model *model, const ch_frame *frame) {
    recorder *r = context;
    ch_level_store(r->level, model->job->frames, frame);
    return r->index < 0 ||
           ch_spectrum_measure(r->refinement->spectrum, r->refinement->plan, model, r->index);
}

static bool observe(void *context, ch_model *model, const ch_frame *frame, size_t index) {
    recorder *r = context;
    if (r->index == 0 && !ch_spectrum_track(r->refinement->spectrum, model, index))
        return false;
    ch_level_store(r->level, index, frame);
    r->level->frames = index + 1;
    return true;
}

/* In nodes times evaluations, of which the particles' are dearer. */
static double budget(const ch_refinement *r) {
    return MOST_WORK / (r->plan->scheme == CUSPON_MULTIPEAKON ? 4 : 1);
}

static void forget_levels(ch_refinement *r) {
    for (int i = 0; i < CH_MAX_LEVELS; i++)
        ch_level_free(&r->levels[i]);
    ch_level_free(&r->probe);
    r->count = r->estimated = 0;
    r->estimate = (ch_estimate){0};
    r->obstacle = NULL;
}

static bool solve_level(ch_refinement *r, int index, double share) {
    ch_job *job = r->job;
    bool probing = index < 0;
    recorder recording = {r, probing ? &r->probe : &r->levels[index], index};
    ch_run run = {.level = probing ? 0 : index,
                  .stepping = r->stepping,
                  .times = job->result->t,
                  .frames = job->frames,
                  .halfway = probing,
                  .work_cap = index > 1 ? 1.5 * ch_max(budget(r), job->work) + job->work / 2 : 0,
                  .context = &recording,
                  .begin = begin,
                  .observe = observe,
                  .breaking_time = NAN};
    if (probing) {
        run.stepping.step /= 2;
        run.stepping.tolerance =
            ch_max(run.stepping.tolerance / 30,
                   ch_plan_time_tolerance(r->plan, CUSPON_MIN_TIME_TOLERANCE) / 4);
    }
    ch_job_begin_stage(job, share);
    ch_level_free(recording.level);
    bool ok = ch_level_create(job, recording.level, ch_plan_nodes(r->plan, run.level)) &&
              ch_run_solve(job, r->plan, &run);
    recording.level->breaking_time = run.breaking_time;
    return ok;
}

static bool estimate(ch_refinement *r) {
    const ch_stepper *stepper = ch_stepper_for(r->stepping.method);
    /* Finer levels may step a little worse than the coarsest, hence the margin. */
    ch_evidence evidence = {.levels = r->levels,
                            .count = r->count,
                            .probe = &r->probe,
                            .probe_gain =
                                (stepper->adaptive ? 2 : 1.5) / (1 - ldexp(1, -stepper->order)),
                            .last_change = {r->estimate.change[0], r->estimate.change[1]}};
    r->estimated = 0;
    if (!ch_estimate_make(r->job, r->plan, &evidence, &r->estimate, &r->verdicts))
        return false;
    r->estimated = r->count;
    return true;
}

static double stepper_tolerance(const ch_job *job, const ch_plan *plan) {
    const cuspon_problem *problem = job->problem;
    if (problem->time.tolerance > 0)
        return ch_plan_time_tolerance(plan, problem->time.tolerance);
    if (plan->crests)
        return ch_min(1e-13, 1e-2 * job->tolerance);
    /* The moving mesh's errors count against delta, of which a low wave is a small part. */
    double share =
        plan->scheme == CUSPON_MOVING_MESH ? ch_min(1, plan->height / problem->kappa) : 1;
    /* At a cusp, w is off by the 2/3 power of an error in x. */
    if (plan->solitons && plan->solitons->has_cuspon && plan->solitons->waves.count > 1)
        share *= 0.03 * sqrt(job->tolerance);
    return ch_plan_time_tolerance(
        plan, ch_clamp(1e-2 * share * job->tolerance, CUSPON_MIN_TIME_TOLERANCE, 1e-6));
}

/* Changes the stepper's tolerance, if its error matters and it is ours to choose. */
static bool retune(ch_refinement *r) {
    double wanted = 0.1 * r->job->tolerance, *tolerance = &r->stepping.tolerance;
    const ch_estimate *e = &r->estimate;
    double error = r->labels_lost ? e->time : e->time_in_labels;
    if (error <= 3 * wanted || r->stepping.method != CUSPON_DOP853 ||
        r->job->problem->time.tolerance > 0)
        return false;
    if (e->time < error && *tolerance <= LABELS_TOLERANCE) {
        r->labels_lost = true;
        *tolerance = stepper_tolerance(r->job, r->plan) / 10;
        return true;
    }
    double least = ch_plan_time_tolerance(r->plan, e->time < error ? LABELS_TOLERANCE
                                                                   : CUSPON_MIN_TIME_TOLERANCE);
    if (*tolerance <= least)
        return false;
    *tolerance = ch_max(*tolerance * ch_clamp(wanted / error / 3, 1e-4, 0.05), least);
    return true;
}

static bool needs_room(const ch_refinement *r) {
    const ch_plan *plan = r->plan;
    /* The coarsest levels ripple a little at their ends, however far off those are. */
    double wanted = ch_max(0.3 * r->job->tolerance, r->count < 3 ? 1e-2 : 1e-12);
    /* What the data itself leaves at its ends, no room removes. */
    double given =
        plan->profile.table ? 5 * (plan->cut + plan->profile.uncertainty) / plan->height : 0;
    return plan->room > 0 && !plan->crests && r->estimate.boundary > wanted + given;
}

static bool solve_coarsest(ch_refinement *r) {
    forget_levels(r);
    if (!solve_level(r, 0, 0.03))
        return false;
    r->count = 1;
    return solve_level(r, -1, 0.04) && estimate(r);
}

/* Why another level cannot be had, and the mend; NULL if it can. */
static const char *obstacle(const ch_refinement *r, double last_work) {
    const ch_job *job = r->job;
    double nodes = (double)ch_plan_nodes(r->plan, r->count), work = job->work + 2.2 * last_work;
    double limit = job->problem->limits.work, values = 2 * nodes * (double)(job->frames + 1);
    if (nodes > ch_job_most_nodes(job))
        return "the limit on nodes: shorten time.end";
    if (limit > 0 && work > limit)
        return "the limit on work: shorten time.end";
    if (values > MOST_VALUES * (r->count > 2 ? 1 : 4))
        return "the memory for so many frames: ask for fewer";
    return r->count == CH_MAX_LEVELS || (r->count > 2 && work > budget(r)) ? EFFORT : NULL;
}

static bool is_settled(const ch_refinement *r, double last_change) {
    const ch_estimate *e = &r->estimate;
    double rest = e->total - e->space;
    if (r->count < 3)
        return false;
    /* Levels mend only their own part, and nothing once their changes are rounding. */
    return e->total <= r->job->tolerance || e->space < 0.25 * rest ||
           (e->change[0] < 1e-10 && e->change[0] > 0.5 * last_change);
}

/* Detail that the survey missed makes the lattice's cells alternate, and its levels disagree. */
static bool is_too_rough(const ch_refinement *r, double last_change) {
    const ch_estimate *e = &r->estimate;
    return r->count > 3 && ch_plan_may_leave_lattice(r->job, r->plan) &&
           !r->job->problem->output.spectrum && e->space > r->job->tolerance &&
           e->change[0] > ch_max(0.5 * last_change, 1e-10) && e->space > 10 * e->time;
}

static bool add_levels(ch_refinement *r) {
    ch_job *job = r->job;
    double last_work = 0, last_change = 0;
    while (!r->plan->crests && !is_settled(r, last_change)) {
        r->obstacle = obstacle(r, last_work);
        if (r->obstacle && r->count == 1)
            return ch_job_too_costly(job, "/tolerance",
                                     "Estimating the error takes a second mesh of %zu nodes, which "
                                     "passes %s, or give mesh.nodes and no tolerance.",
                                     ch_plan_nodes(r->plan, 1), r->obstacle);
        if (r->obstacle)
            return true;
        double before = job->work;
        if (!solve_level(r, r->count, r->count == 1 ? 0.08 : r->count == 2 ? 0.2 : 0.5)) {
            r->obstacle = job->result->status == CUSPON_TOO_COSTLY
                              ? EFFORT
                              : "a finer mesh that failed: shorten time.end";
            return r->count > 1 && ch_job_recover(job);
        }
        last_work = job->work - before;
        last_change = r->estimate.change[0];
        r->count++;
        if (!estimate(r))
            return false;
        if (is_too_rough(r, last_change))
            return ch_job_refuse(job, "/scheme", "The wave is too rough for the lattice.");
    }
    return true;
}

static bool refine(ch_refinement *r) {
    const cuspon_time *time = &r->job->problem->time;
    r->stepping = (ch_stepping){time->method, time->step, stepper_tolerance(r->job, r->plan)};
    for (int retries = 0;; retries++) {
        if (!solve_coarsest(r))
            return false;
        bool may_retry = retries < MOST_RETRIES && r->job->work < budget(r) / 4;
        bool wider = may_retry && needs_room(r);
        if (!(may_retry && !r->labels_lost && retune(r)) && !wider) {
            if (!add_levels(r))
                return false;
            /* Some needs show only on the finer levels, such as a cusp's on a grid point. */
            if (!may_retry || r->estimate.total <= r->job->tolerance ||
                r->job->work > budget(r) / 4)
                return true;
            wider = needs_room(r);
            r->labels_lost = true;
            if (!(r->estimate.time > r->estimate.space && retune(r)) && !wider)
                return true;
        }
        if (wider) {
            forget_levels(r);
            r->plan->room *= 1.5;
            if (!ch_plan_lay(r->job, r->plan))
                return false;
        }
    }
}

bool ch_solve_to_tolerance(ch_job *job, ch_plan *plan) {
    bool wanted = job->problem->output.spectrum;
    ch_refinement r = {.job = job,
                       .plan = plan,
                       .verdicts = {ch_job_doubles(job, job->frames),
                                    ch_job_allocate(job, job->frames, sizeof(bool))},
                       .spectrum = wanted ? ch_spectrum_create(job) : NULL};
    bool ok = r.verdicts.totals && r.verdicts.plain && (r.spectrum || !wanted) && refine(&r);
    if (!ok && job->result->status != CUSPON_TOO_COSTLY && ch_plan_may_leave_lattice(job, plan) &&
        ch_job_recover(job)) {
        forget_levels(&r);
        plan->scheme = CUSPON_MULTIPEAKON;
        r.labels_lost = false;
        ok = ch_plan_lay(job, plan) && refine(&r);
    }
    ok = ch_refinement_publish(&r) && ok;
    forget_levels(&r);
    free(r.verdicts.totals);
    free(r.verdicts.plain);
    free(r.spectrum);
    return ok;
}
