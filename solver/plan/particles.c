/* The mesh for multipeakon. The coarsest has a node on every break and crowds where the wave turns;
 * finer ones cut each of its cells evenly, so that errors keep their expansion in h^2. */
#include "plan/plan.h"
#include "plan/ruler.h"
#include "wave/curve.h"

#include <stdlib.h>
#include <string.h>

/* Wider cells cannot follow the kernel exp(-|x|), whatever the wave. */
#define WIDEST 0.5
/* A given number of nodes is built from at least so many coarse cells. */
#define FEWEST_PIECES 24

static void replace_nodes(ch_plan *plan, double *x, size_t nodes) {
    free(plan->x);
    plan->x = x;
    plan->nodes = nodes;
}

/* At kappa = 0, a wave that is nothing but its kinks needs no other nodes. */
static bool try_crests(ch_job *job, ch_plan *plan) {
    const cuspon_problem *problem = job->problem;
    const cuspon_mesh *mesh = &problem->mesh;
    ch_profile *profile = &plan->profile;
    bool periodic = mesh->boundary == CUSPON_PERIODIC,
         listed = problem->initial.type == CUSPON_PEAKONS;
    size_t count = profile->breaks.count;
    if (problem->kappa != 0 || mesh->nodes || !count || count > CUSPON_MAX_PEAKONS)
        return true;
    double *x = ch_job_doubles(job, 2 * count + 2), misfit = 0;
    if (!x)
        return false;
    double *w = x + count + 1;
    memcpy(x, profile->breaks.items, count * sizeof *x);
    if (periodic) {
        x[count] = x[0] + mesh->domain[1] - mesh->domain[0];
        count += x[count] > x[count - 1] + 1e-13;
    }
    for (size_t k = 0; k < count; k++)
        w[k] = ch_profile_at(profile, x[k]);
    ch_curve curve = ch_curve_make(x, w, count, 1, periodic);
    for (size_t i = 0; !listed && i < profile->count && misfit <= 1e-10 * plan->height; i++)
        misfit =
            ch_max(misfit, fabs(ch_curve_at(&curve, profile->table[i].x) - profile->table[i].w));
    plan->crests = misfit <= 1e-10 * plan->height;
    if (!plan->crests) {
        free(x);
        return true;
    }
    profile->uncertainty += misfit;
    plan->cut = profile->outside;
    replace_nodes(plan, x, count);
    return true;
}

/* Cells a unit of x: enough for the slope and the curvature, and changing gently. */
static void set_density(ch_ruler *ruler, const ch_plan *plan) {
    double *size = ruler->mark;
    for (size_t i = 0; i < ruler->count; i++) {
        const ch_point *point = &plan->profile.table[i];
        double density = ch_max(fabs(point->slope) / (0.15 * plan->height),
                                sqrt(fabs(point->curvature) / (0.06 * plan->height)));
        size[i] = 1 / ch_max(density, ruler->outside);
        if (i)
            size[i] = ch_min(size[i], size[i - 1] + 0.2 * (ruler->x[i] - ruler->x[i - 1]));
    }
    for (size_t i = ruler->count - 1; i-- > 0;)
        size[i] = ch_min(size[i], size[i + 1] + 0.2 * (ruler->x[i + 1] - ruler->x[i]));
    for (size_t i = 0; i < ruler->count; i++)
        size[i] = 1 / size[i];
    ch_ruler_integrate(ruler);
}

/* The ends of the range with the breaks between them. */
static bool find_anchors(ch_job *job, const ch_profile *profile, const double range[2],
                         ch_list *anchors) {
    bool ok = ch_list_append(job, anchors, range[0]);
    for (size_t i = 0; ok && i < profile->breaks.count; i++) {
        double x = profile->breaks.items[i];
        if (x > anchors->items[anchors->count - 1] + 1e-12 && x < range[1] - 1e-12)
            ok = ch_list_append(job, anchors, x);
    }
    return ok && ch_list_append(job, anchors, range[1]);
}

/* Spreads `cells` evenly along the ruler, moving the nearest nodes onto the anchors. */
static bool spread(ch_job *job, ch_plan *plan, const ch_ruler *ruler, const ch_list *anchors,
                   size_t cells) {
    double *x = ch_job_doubles(job, cells + 1);
    if (!x)
        return false;
    size_t stretches = anchors->count - 1, k = 0;
    double last = ch_ruler_mark(ruler, anchors->items[stretches]);
    x[0] = anchors->items[0];
    for (size_t i = 1; i <= stretches; i++) {
        double from = ch_ruler_mark(ruler, x[k]), to = ch_ruler_mark(ruler, anchors->items[i]);
        double spare = (double)(cells - k - (stretches - i));
        double share = (double)(cells - k) * (to - from) / (last - from);
        size_t parts = (size_t)(i == stretches ? spare : ch_clamp(round(share), 1, spare));
        for (size_t j = 1; j < parts; j++)
            x[k + j] = ch_ruler_position(ruler, from + (to - from) * (double)j / (double)parts);
        k += parts;
        x[k] = anchors->items[i];
    }
    replace_nodes(plan, x, cells + 1);
    return true;
}

static double *cut_cells(ch_job *job, const ch_plan *plan, const double *parts, size_t each,
                         size_t nodes) {
    double *x = ch_job_doubles(job, nodes);
    if (!x)
        return NULL;
    for (size_t k = 0, i = 0; k + 1 < plan->nodes; k++) {
        size_t count = parts ? (size_t)parts[k] : each;
        double width = (plan->x[k + 1] - plan->x[k]) / (double)count;
        for (size_t j = 0; j < count; j++)
            x[i++] = plan->x[k] + width * (double)j;
    }
    x[nodes - 1] = plan->x[plan->nodes - 1];
    return x;
}

static bool split(ch_job *job, ch_plan *plan, const double *parts, size_t each) {
    double nodes = 1;
    for (size_t k = 0; k + 1 < plan->nodes; k++)
        nodes += parts ? parts[k] : (double)each;
    double *x =
        ch_job_admit_nodes(job, nodes) ? cut_cells(job, plan, parts, each, (size_t)nodes) : NULL;
    if (x)
        replace_nodes(plan, x, (size_t)nodes);
    return x != NULL;
}

bool ch_plan_split(ch_job *job, ch_plan *plan, const double *parts) {
    return split(job, plan, parts, 0);
}

static bool lay_along(ch_job *job, ch_plan *plan, const ch_ruler *ruler, const ch_list *anchors) {
    size_t given = job->problem->mesh.nodes, stretches = anchors->count - 1;
    if (!given) {
        double length = ch_ruler_mark(ruler, anchors->items[stretches]) -
                        ch_ruler_mark(ruler, anchors->items[0]);
        double cells = ch_max(ceil(length), 8) + (double)stretches - 1;
        return ch_job_admit_nodes(job, cells + 1) &&
               spread(job, plan, ruler, anchors, (size_t)cells) &&
               (job->tolerance > 0 ? ch_plan_pilot(job, plan) : split(job, plan, NULL, 4));
    }
    if (given < anchors->count)
        return ch_job_refuse(job, "/mesh/nodes",
                             "The wave has %zu kinks, and each needs a node. Give at least %zu "
                             "nodes, or leave mesh.nodes out.",
                             stretches - 1, anchors->count);
    /* Twice the cells then make the same mesh halved, as a convergence study needs. */
    size_t cells = given - 1, each = 1;
    while (cells % 2 == 0 && cells / 2 >= FEWEST_PIECES + 4 * stretches) {
        cells /= 2;
        each *= 2;
    }
    return ch_job_admit_nodes(job, (double)given) && spread(job, plan, ruler, anchors, cells) &&
           split(job, plan, NULL, each);
}

bool ch_lay_particles(ch_job *job, ch_plan *plan) {
    if (!try_crests(job, plan))
        return false;
    if (plan->crests)
        return true;
    double range[2];
    ch_ruler ruler;
    ch_list anchors = {0};
    ch_plan_domain(job, plan, range);
    bool periodic = job->problem->mesh.boundary == CUSPON_PERIODIC;
    plan->cut = periodic ? 0 : ch_profile_cut(&plan->profile, range);
    if (!ch_ruler_create(job, &ruler, &plan->profile, 1 / WIDEST))
        return false;
    set_density(&ruler, plan);
    bool ok = find_anchors(job, &plan->profile, range, &anchors) &&
              lay_along(job, plan, &ruler, &anchors);
    free(anchors.items);
    ch_ruler_free(&ruler);
    return ok;
}

bool ch_start_particles(ch_job *job, const ch_plan *plan, int level, ch_start *start) {
    double *x = start->w = cut_cells(job, plan, NULL, (size_t)1 << level, start->nodes);
    if (!x)
        return false;
    start->first = x[0];
    /* Each position gives way to the height there. */
    for (size_t k = 0; k < start->nodes; k++) {
        start->gap[k] = k + 1 < start->nodes ? x[k + 1] - x[k] : 0;
        if (k + 1 < start->nodes && !(start->gap[k] > 0))
            return ch_job_refuse(job, "/mesh",
                                 "Near x = %.9g the nodes are too close to tell apart. Ask for "
                                 "fewer, or move the wave toward x = 0.",
                                 x[k]);
        start->w[k] = ch_profile_at(&plan->profile, x[k]);
        if (!isfinite(start->w[k]))
            return ch_job_refuse(job, plan->profile.field,
                                 "The wave is not finite near x = %.9g. Give it a value there.",
                                 plan->x[k >> level]);
        if (!ch_job_poll(job, plan->profile.cost))
            return false;
    }
    if (start->boundary == CUSPON_PERIODIC)
        start->w[start->nodes - 1] = start->w[0];
    return true;
}
