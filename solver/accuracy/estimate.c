#include "accuracy/estimate.h"

#include <float.h>
#include <stdlib.h>

/* A slope over this many heights is a cusp or a breaking crest. */
#define STEEP 4.0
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
    double steep;
    bool cusps, broken;
} view;

typedef struct parts {
    double change, time, rounding;
    double shift; /* how far time stepping and rounding may have moved a steep crest */
} parts;

/* At a breaking crest the distance between two curves counts, not their difference in height. */
static double across(const view *v, double difference, double slope) {
    return v->broken ? difference / ch_max(1, fabs(slope) / v->steep) : difference;
}

/* How far a node that moves by (dx, dw) ends from the curve. Moving along the curve is no error. */
static double departure(view *v, size_t node, double dx, double dw) {
    ch_curve *shape = &v->shape;
    size_t k = node * v->stride;
    double worst = 0, reach = ch_max(fabs(dx), 1e-14 * (1 + fabs(shape->x[k])));
    for (int side = -1; side <= 1; side += 2) {
        bool inside = side < 0 ? k > 0 : k + 1 < shape->nodes;
        size_t next = !inside ? k : side < 0 ? k - 1 : k + 1;
        double width = (shape->x[next] - shape->x[k]) * side;
        double slope = (shape->w[next] - shape->w[k]) * side / ch_max(width, reach);
        if (width < reach || (v->cusps && fabs(slope) > v->steep))
            slope = (ch_curve_at(shape, shape->x[k] + side * reach) - shape->w[k]) * side / reach;
        worst = ch_max(worst, across(v, fabs(dw - slope * dx), slope));
    }
    return worst;
}

static double rounding_in_x(double x) {
    return 4 * DBL_EPSILON * (8 + fabs(x));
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
            p->change = ch_max(p->change, departure(v, k, v->previous.x[previous] - x,
                                                    v->previous.w[previous] - w));
        p->time = ch_max(p->time, departure(v, k, dx, gain * (first.w[k] - probe.w[k])));
        if (fabs(w) > faint) {
            p->rounding = ch_max(p->rounding, departure(v, k, rounding_in_x(x), 0));
            p->shift = ch_max(p->shift, fabs(dx));
        }
    }
}

/* The most that w changes within `shift` of x. */
static double sway(ch_curve *curve, double x, double w, double shift) {
    return ch_max(fabs(ch_curve_at(curve, x - shift) - w), fabs(ch_curve_at(curve, x + shift) - w));
}

static bool study_grid(const estimator *e, view *v, parts *p) {
    const cuspon_output *output = &e->job->problem->output;
    bool windowed = e->job->problem->mesh.boundary == CUSPON_EXACT;
    for (size_t i = 0; i < output->grid_points; i++) {
        double x = output->grid[i];
        if (windowed && (x < v->best.x[0] || x > v->best.x[v->best.nodes - 1]))
            continue;
        double w = ch_curve_at(&v->best, x);
        double slope = v->cusps || v->broken ? ch_curve_slope(&v->best, x) : 0;
        if (e->evidence->count > 1)
            p->change = ch_max(p->change, across(v, fabs(ch_curve_at(&v->previous, x) - w), slope));
        if (v->cusps && fabs(w) > 1e-3 * e->plan->height && fabs(slope) > v->steep / 4) {
            p->time = ch_max(p->time, sway(&v->best, x, w, p->shift));
            p->rounding = ch_max(p->rounding, sway(&v->best, x, w, rounding_in_x(x)));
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
              .steep = STEEP * e->plan->height,
              .cusps = e->cusps,
              .broken = t > finest->breaking_time - 0.1 / e->plan->height};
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

/* Writes the frame's change to `change`, and the sum of the other parts to `rest`. */
static bool study_frame(estimator *e, size_t row, ch_estimate *estimate, double *change,
                        double *rest) {
    const ch_plan *plan = e->plan;
    double t = e->job->result->t[row], kappa = e->job->problem->kappa;
    view v = view_of(e, row, t);
    parts p = {0};
    /* The first frame is the initial wave itself, wherever the nodes stand. */
    if (t > 0 || !(plan->solitons || plan->profile.table)) {
        study_nodes(e, &v, row, &p);
        if (!study_grid(e, &v, &p))
            return false;
    }
    double divisor = ch_error_divisor(plan, ch_largest_magnitude(v.best.w, v.best.nodes));
    double travel = plan->profile.steepest * t;
    e->edge = ch_max(e->edge, ch_max(fabs(v.shape.w[0]), fabs(v.shape.w[v.shape.nodes - 1])));
    double boundary = ch_boundary_error(e->job, plan, e->edge, t) / divisor;
    double data = plan->profile.uncertainty * (1 + ch_min(travel, plan->height * t)) / divisor;
    double lattice = plan->scheme == CUSPON_MULTIPEAKON ? 0 : kappa;
    double rounding = (p.rounding + 16 * DBL_EPSILON * (plan->height + lattice)) / divisor;
    *change = ch_max(p.change, torn_error(e, &v.shape, t)) / divisor;
    *rest = p.time / divisor + boundary + data + rounding;
    estimate->change = ch_max(estimate->change, *change);
    estimate->time = ch_max(estimate->time, p.time / divisor);
    estimate->boundary = ch_max(estimate->boundary, boundary);
    estimate->data = ch_max(estimate->data, data);
    estimate->rounding = ch_max(estimate->rounding, rounding);
    return ch_job_poll(e->job, 40 * (double)v.shape.nodes);
}

/* The change is the error of the answer before the last. What is left of it follows from how fast
 * the changes fall, with less trust where the data is not smooth. */
static double share_left(const estimator *e, double change) {
    const ch_profile *profile = &e->plan->profile;
    bool rough = profile->breaks.count || e->job->problem->initial.type == CUSPON_SAMPLES ||
                 !isnan(e->evidence->levels[e->evidence->count - 1].breaking_time);
    double fall = e->evidence->last_change > 0 ? change / e->evidence->last_change : 0.25;
    return ch_clamp(4 * fall, rough ? 0.5 : 0.1, 3);
}

static bool study(estimator *e, ch_estimate *estimate, double *changes, double *totals) {
    size_t frames = e->job->frames;
    for (size_t row = 0; row < frames; row++)
        if (!study_frame(e, row, estimate, &changes[row], &totals[row]))
            return false;
    double share = share_left(e, estimate->change);
    double missed = e->evidence->count > 1 ? misfit(e) : 0;
    for (size_t row = 0; row < frames; row++) {
        double space = ch_max(share * changes[row], e->job->result->t[row] > 0 ? missed : 0);
        totals[row] += space;
        estimate->space = ch_max(estimate->space, space);
        estimate->total = ch_max(estimate->total, totals[row]);
    }
    return true;
}

bool ch_estimate_make(ch_job *job, const ch_plan *plan, const ch_evidence *evidence,
                      ch_estimate *estimate, double *totals) {
    estimator e = {.job = job,
                   .plan = plan,
                   .evidence = evidence,
                   .cusps = plan->solitons && plan->solitons->has_cuspon};
    size_t nodes = evidence->levels[evidence->count - 1].nodes;
    double *changes = ch_job_doubles(job, job->frames);
    *estimate = (ch_estimate){0};
    bool ok = changes && ch_limit_create(job, &e.best, nodes) &&
              ch_limit_create(job, &e.previous, nodes) && study(&e, estimate, changes, totals);
    ch_limit_free(&e.best);
    ch_limit_free(&e.previous);
    free(changes);
    return ok;
}
