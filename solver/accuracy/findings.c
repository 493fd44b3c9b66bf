#include "accuracy/findings.h"

#include "accuracy/difference.h"

#include <float.h>

/* A slope over this many heights is a cusp or a breaking crest. */
#define STEEP 4.0
/* The travel, in the wave's heights times time, from which labels may have lost their meaning. */
#define LATE 15.0
#define MOST_MISFIT_POINTS 20000

typedef struct estimator {
    ch_job *job;
    const ch_plan *plan;
    const ch_evidence *evidence;
    bool cusps;
    ch_limit best, previous;
    double edge; /* the highest that w has stood at an end so far */
} estimator;

/* One frame under study. `shape` gives the slopes; node k of the result is its node k * stride. */
typedef struct view {
    ch_curve best, previous, shape;
    size_t best_stride, previous_stride, stride;
    ch_gauge gauge;
} view;

typedef struct parts {
    double change, time, rounding, boundary;
    double travel; /* height times time */
    double blur;   /* how far the mesh's ends may have moved a cusp */
    double shift;  /* how far time stepping and rounding may have moved a steep crest */
} parts;

/* Rounding also changes speeds, so it grows with the distance travelled. */
static double rounding_in_x(const parts *p, double x) {
    return 12 * DBL_EPSILON * (8 + fabs(x)) * (1 + p->travel / 3);
}

static void study_nodes(const estimator *e, view *v, size_t row, parts *p) {
    size_t nodes = e->plan->nodes;
    ch_frame first = ch_level_frame(e->evidence->levels, row, 0);
    ch_frame probe = ch_level_frame(e->evidence->probe, row, 0);
    double gain = e->evidence->probe_gain, faint = 1e-3 * e->plan->height;
    for (size_t k = 0; k < nodes; k++) {
        size_t best = k * v->best_stride, previous = k * v->previous_stride;
        double x = v->best.x[best], w = v->best.w[best], dx = gain * (first.x[k] - probe.x[k]);
        if (e->evidence->count > 1)
            p->change = ch_max(p->change, ch_gauge_departure(&v->gauge, &v->shape, k * v->stride,
                                                             v->previous.x[previous] - x,
                                                             v->previous.w[previous] - w));
        p->time = ch_max(p->time, ch_gauge_departure(&v->gauge, &v->shape, k * v->stride, dx,
                                                     gain * (first.w[k] - probe.w[k])));
        if (fabs(w) > faint) {
            p->rounding =
                ch_max(p->rounding, ch_gauge_departure(&v->gauge, &v->shape, k * v->stride,
                                                       rounding_in_x(p, x), 0));
            p->shift = ch_max(p->shift, fabs(dx));
        }
        if (v->gauge.cusps && fabs(w) > faint && ch_gauge_is_sharp(&v->shape, best)) {
            p->time = ch_max(p->time, ch_curve_sway(&v->shape, x, w, fabs(dx)));
            p->boundary = ch_max(p->boundary, ch_curve_sway(&v->shape, x, w, p->blur));
        }
    }
}

/* How much a shift changes w beside a cusp of the wave's full height, where w_x^2 is
 * 2 kappa height^2 over the distance from the tip. */
static double cusp_sway(const estimator *e, double shift) {
    double rise = e->plan->height * shift;
    return rise + cbrt(4.5 * e->job->problem->kappa * rise * rise);
}

/* The coarsest level alone folds over at a cusp, and its curve jumps there however small a shift.
 * Its estimate only tunes the stepper and the domain, so the law of the cusp stands in. */
static void study_coarse_cusps(const estimator *e, size_t row, parts *p) {
    ch_frame first = ch_level_frame(e->evidence->levels, row, 0);
    ch_frame probe = ch_level_frame(e->evidence->probe, row, 0);
    double gain = e->evidence->probe_gain;
    for (size_t k = 0; k < first.nodes; k++) {
        p->time = ch_max(p->time, gain * fabs(first.w[k] - probe.w[k]));
        if (fabs(first.w[k]) > 1e-3 * e->plan->height)
            p->shift = ch_max(p->shift, gain * fabs(first.x[k] - probe.x[k]));
    }
    p->time += cusp_sway(e, p->shift);
    p->boundary = cusp_sway(e, p->blur);
}

static bool study_grid(const estimator *e, view *v, parts *p) {
    const cuspon_output *output = &e->job->problem->output;
    bool windowed = e->job->problem->mesh.boundary == CUSPON_EXACT;
    for (size_t i = 0; i < output->grid_points; i++) {
        double x = output->grid[i];
        if (windowed && (x < v->best.x[0] || x > v->best.x[v->best.nodes - 1]))
            continue;
        double w = ch_curve_at(&v->best, x);
        double slope = v->gauge.cusps || v->gauge.broken ? ch_curve_slope(&v->best, x) : 0;
        if (e->evidence->count > 1)
            p->change =
                ch_max(p->change,
                       ch_gauge_across(&v->gauge, fabs(ch_curve_at(&v->previous, x) - w), slope));
        if (v->gauge.cusps && fabs(w) > 1e-3 * e->plan->height && fabs(slope) > 1.5 * fabs(w)) {
            p->boundary = ch_max(p->boundary, ch_curve_sway(&v->best, x, w, p->blur));
            p->time = ch_max(p->time, ch_curve_sway(&v->best, x, w, p->shift));
            p->rounding = ch_max(p->rounding, ch_curve_sway(&v->best, x, w, rounding_in_x(p, x)));
        }
        if (!ch_job_poll(e->job, 800))
            return false;
    }
    return true;
}

static view view_of(estimator *e, size_t row, double t) {
    const ch_evidence *evidence = e->evidence;
    int count = evidence->count;
    const ch_level *finest = &evidence->levels[count - 1];
    bool fine = e->cusps || e->job->problem->output.grid_points;
    ch_frame raw = ch_level_frame(finest, row, t);
    view v = {.stride = (size_t)1 << (count - 1),
              .gauge = {STEEP * e->plan->height, e->cusps,
                        t > finest->breaking_time - 0.1 / e->plan->height}};
    v.best = ch_levels_extrapolate(e->job, e->plan, evidence->levels, count, row, fine, &e->best);
    v.previous = count > 1 ? ch_levels_extrapolate(e->job, e->plan, evidence->levels, count - 1,
                                                   row, fine, &e->previous)
                           : v.best;
    v.best_stride = fine ? v.stride : 1;
    v.previous_stride = fine && count > 1 ? v.stride / 2 : 1;
    v.shape = e->cusps ? v.best : ch_frame_curve(e->job, e->plan, count - 1, raw.x, raw.w);
    return v;
}

/* In a cell that has been torn open on every level, all levels agree and all miss the pull of kappa
 * on the water inside it. */
static double torn_error(const estimator *e, const ch_curve *finest, double t) {
    double widest = 0, kappa = e->job->problem->kappa;
    if (e->plan->scheme != CUSPON_MULTIPEAKON || kappa == 0)
        return 0;
    for (size_t k = 0; k + 1 < finest->nodes; k++)
        widest = ch_max(widest, finest->x[k + 1] - finest->x[k]);
    return widest > 1
               ? ch_min(kappa, e->plan->height) * ch_min(1, kappa * t) * (1 - 1 / cosh(widest / 2))
               : 0;
}

double ch_boundary_error(const ch_job *job, const ch_plan *plan, double edge, double t) {
    if (job->problem->mesh.boundary != CUSPON_DECAY)
        return 0;
    return 2 * plan->cut + 2 * edge * ch_min(1, 2 * job->problem->kappa * t);
}

/* Detail of the initial wave that falls between the nodes of every level. */
static double misfit(estimator *e) {
    const ch_profile *profile = &e->plan->profile;
    if (!profile->table || e->plan->crests)
        return 0;
    ch_curve curve = ch_levels_extrapolate(e->job, e->plan, e->evidence->levels, e->evidence->count,
                                           e->job->frames, true, &e->best);
    double most = 0;
    for (size_t i = 0; i < profile->count; i += profile->count / MOST_MISFIT_POINTS + 1) {
        const ch_point *point = &profile->table[i];
        if (point->x > curve.x[0] && point->x < curve.x[curve.nodes - 1])
            most = ch_max(most, fabs(ch_curve_at(&curve, point->x) - point->w));
    }
    return ch_max(0, most - 2 * profile->uncertainty) / e->plan->height;
}

static ch_curve plain_curve(const estimator *e, const ch_level *level, size_t row) {
    ch_frame frame = ch_level_frame(level, row, 0);
    return ch_curve_make(frame.x, frame.w, frame.nodes, 1,
                         e->job->problem->mesh.boundary == CUSPON_PERIODIC);
}

/* As a peakon grows, its crest moves on to particles that started ever farther out in the tail, and
 * in the end rounding decides which. The curves still converge, but not label by label. */
static void study_plainly(const estimator *e, const view *v, size_t row, ch_findings *f) {
    const ch_evidence *evidence = e->evidence;
    const ch_level *finest = &evidence->levels[evidence->count - 1];
    ch_curve first = plain_curve(e, evidence->levels, row),
             probe = plain_curve(e, evidence->probe, row);
    f->time[1] = evidence->probe_gain * ch_gauge_distance(&v->gauge, &first, &probe);
    f->change[1] = 0;
    if (evidence->count > 1) {
        ch_curve last = plain_curve(e, finest, row), before = plain_curve(e, finest - 1, row);
        f->change[1] = ch_gauge_distance(&v->gauge, &last, &before);
    }
}

/* In a wave's tail, X is off its still value by w / omega. */
static double slowest_frequency(const ch_solitons *solitons) {
    double least = INFINITY;
    for (size_t i = 0; i < solitons->waves.count; i++)
        least = ch_min(least, fabs(solitons->waves.wave[i].omega));
    return least;
}

static bool study_frame(estimator *e, size_t row, ch_findings *f) {
    const ch_plan *plan = e->plan;
    double t = e->job->result->t[row], kappa = e->job->problem->kappa;
    bool particles = plan->scheme == CUSPON_MULTIPEAKON;
    view v = view_of(e, row, t);
    e->edge = ch_max(e->edge, ch_max(fabs(v.shape.w[0]), fabs(v.shape.w[v.shape.nodes - 1])));
    double boundary = ch_boundary_error(e->job, plan, e->edge, t);
    parts p = {.travel = plan->height * t,
               .blur = e->cusps ? 3 * boundary / slowest_frequency(plan->solitons) : 0};
    /* The first frame is the initial wave itself, wherever the nodes stand. */
    if (t > 0 && e->cusps && e->evidence->count == 1) {
        study_coarse_cusps(e, row, &p);
    } else if (t > 0 || !(plan->solitons || plan->profile.table)) {
        study_nodes(e, &v, row, &p);
        if (!study_grid(e, &v, &p))
            return false;
    }
    *f = (ch_findings){.change = {p.change, INFINITY}, .time = {p.time, INFINITY}};
    bool late = particles && !plan->crests && plan->height * t > LATE;
    if (late && p.change + p.time > 0.3 * e->job->tolerance * plan->height)
        study_plainly(e, &v, row, f);
    double divisor = ch_error_divisor(plan, ch_largest_magnitude(v.shape.w, v.shape.nodes));
    double torn = torn_error(e, &v.shape, t),
           travel = ch_min(plan->profile.steepest, plan->height) * t;
    for (int i = 0; i < 2; i++) {
        f->change[i] = ch_max(f->change[i], torn) / divisor;
        f->time[i] /= divisor;
    }
    /* An error in time does not heal, although two runs may agree by chance at one frame. */
    if (row > 0 && !e->cusps && isinf(f->time[1]))
        f->time[0] = ch_max(f->time[0], f[-1].time[0]);
    f->boundary = (boundary + p.boundary) / divisor;
    f->data = plan->profile.uncertainty * (1 + travel) / divisor;
    f->rounding =
        (p.rounding + 16 * DBL_EPSILON * (plan->height + (particles ? 0 : kappa))) / divisor;
    return ch_job_poll(e->job, (late ? 200 : 40) * (double)v.shape.nodes);
}

bool ch_findings_gather(ch_job *job, const ch_plan *plan, const ch_evidence *evidence,
                        ch_findings *found, double *missed) {
    estimator e = {.job = job,
                   .plan = plan,
                   .evidence = evidence,
                   .cusps = plan->solitons && plan->solitons->has_cuspon};
    size_t nodes = evidence->levels[evidence->count - 1].nodes;
    bool ok = ch_limit_create(job, &e.best, nodes) && ch_limit_create(job, &e.previous, nodes);
    for (size_t row = 0; ok && row < job->frames; row++)
        ok = study_frame(&e, row, &found[row]);
    *missed = ok && evidence->count > 1 ? misfit(&e) : 0;
    ch_limit_free(&e.best);
    ch_limit_free(&e.previous);
    return ok;
}
