/* Chooses the scheme, and hands each kind of wave to the file that lays its mesh. */
#include "plan/plan.h"

#include "check/check.h"

#include <stdlib.h>

/* Nodes that draw each stretch between two crests, and the fewest in all. */
#define DRAWN_BETWEEN 16
#define DRAWN_CELLS 200

static bool names_lattice(const cuspon_problem *problem) {
    return problem->mesh.a != 0 || problem->mesh.has_origin;
}

static cuspon_scheme choose_scheme(const ch_job *job, const ch_plan *plan) {
    const cuspon_problem *problem = job->problem;
    if (problem->scheme != CUSPON_AUTO)
        return problem->scheme;
    if (plan->solitons && plan->solitons->has_cuspon)
        return CUSPON_POTENTIAL;
    bool lattice = !plan->profile.table || names_lattice(problem) || ch_lattice_suits(job, plan);
    return lattice ? CUSPON_MOVING_MESH : CUSPON_MULTIPEAKON;
}

bool ch_plan_may_leave_lattice(const ch_job *job, const ch_plan *plan) {
    return job->problem->scheme == CUSPON_AUTO && plan->scheme == CUSPON_MOVING_MESH &&
           plan->profile.table && !names_lattice(job->problem);
}

/* The potential fixes a tall wave's speed only to rounding times height / kappa. A tolerance under
 * that noise would shrink the steps without end. */
double ch_plan_time_tolerance(const ch_plan *plan, double tolerance) {
    double noise =
        plan->scheme == CUSPON_POTENTIAL ? 1e-16 * plan->height / plan->lattice.kappa : 0;
    return ch_max(tolerance, ch_min(noise, 1e-6));
}

bool ch_plan_create(ch_job *job, ch_plan *plan) {
    const cuspon_problem *problem = job->problem;
    const cuspon_mesh *mesh = &problem->mesh;
    cuspon_initial_type type = problem->initial.type;
    bool given = mesh->has_domain || mesh->has_origin || (mesh->nodes && mesh->a != 0);
    *plan = (ch_plan){.room = given ? 0 : 1};
    if (type == CUSPON_SOLITONS) {
        plan->solitons = ch_solitons_create(job, NULL);
        if (!plan->solitons)
            return false;
        plan->height = plan->solitons->height;
    }
    if (type != CUSPON_SPACING && (!plan->solitons || problem->scheme == CUSPON_MULTIPEAKON)) {
        if (!ch_profile_create(job, &plan->profile, plan->solitons))
            return false;
        plan->height = plan->profile.height > 0 ? plan->profile.height : 1;
    }
    plan->scheme = choose_scheme(job, plan);
    return ch_plan_lay(job, plan);
}

void ch_plan_free(ch_plan *plan) {
    ch_profile_free(&plan->profile);
    ch_solitons_free(plan->solitons);
    free(plan->x);
}

size_t ch_plan_drawn_nodes(const ch_plan *plan) {
    if (!plan->crests)
        return plan->nodes;
    size_t stretches = plan->nodes + 1, each = (DRAWN_CELLS + stretches - 1) / stretches;
    return stretches * (each > DRAWN_BETWEEN ? each : DRAWN_BETWEEN) + 1;
}

static bool admit(ch_job *job, const ch_plan *plan) {
    const cuspon_limits *limits = &job->problem->limits;
    double nodes = (double)ch_plan_drawn_nodes(plan);
    double values = ch_problem_values(job->problem, nodes);
    double work = (double)plan->nodes * ch_problem_least_evaluations(job->problem);
    if (limits->values && values > (double)limits->values)
        return ch_job_too_costly(job, "/output/frames",
                                 "With the %.0f nodes that this wave needs, the result would hold "
                                 "%.4g numbers, and the limit on output values is %zu. Ask for "
                                 "fewer frames.",
                                 nodes, values, limits->values);
    if (limits->work > 0 && work > limits->work)
        return ch_job_too_costly(job, "/time/end",
                                 "With the %.0f nodes that this wave needs, the run takes at least "
                                 "%.3g nodes times evaluations, and the limit on work is %.3g. "
                                 "Shorten time.end.",
                                 nodes, work, limits->work);
    return true;
}

bool ch_plan_lay(ch_job *job, ch_plan *plan) {
    plan->lattice = (ch_lattice){.kappa = job->problem->kappa};
    bool laid = plan->scheme == CUSPON_MULTIPEAKON ? ch_lay_particles(job, plan)
                : plan->solitons                   ? ch_lay_solitons(job, plan)
                : plan->profile.table              ? ch_lay_fitted(job, plan)
                                                   : ch_lay_spacing(job, plan);
    return laid && admit(job, plan);
}

bool ch_plan_place_lattice(ch_job *job, ch_plan *plan, const double range[2], double h) {
    const cuspon_mesh *mesh = &job->problem->mesh;
    double kappa = job->problem->kappa, left = mesh->has_origin ? mesh->origin : range[0];
    bool pinned = mesh->a != 0 && mesh->nodes;
    if (!pinned && left >= range[1])
        return ch_job_refuse(job, "/mesh/origin",
                             "mesh.origin lies to the right of the whole wave. Make it less than "
                             "%.6g, or leave it out.",
                             range[0]);
    if (mesh->a != 0)
        h = ch_lattice_from_a(kappa, 0, mesh->a).h;
    double cells = mesh->nodes ? (double)mesh->nodes - 1 : ch_max(2, ceil((range[1] - left) / h));
    if (mesh->a == 0 && (mesh->nodes || mesh->has_domain))
        h = (range[1] - left) / cells;
    if (pinned && !mesh->has_origin)
        left = (range[0] + range[1] - cells * h) / 2;
    /* Through a, so that the result's a and origin name this very lattice. */
    double a = mesh->a != 0 ? mesh->a : kappa * tanh(h / 2);
    double steepest = plan->solitons ? ch_max(1, plan->solitons->largest_beta) : 1;
    if (mesh->a == 0 && a * steepest >= 0.999 * kappa)
        return ch_job_refuse(job, "/mesh/nodes",
                             "So few nodes make the lattice too coarse to hold the wave. Give at "
                             "least %.0f, or a shorter mesh.domain.",
                             ceil((range[1] - left) * steepest) + 1);
    if (!ch_job_admit_nodes(job, cells + 1))
        return false;
    plan->lattice = ch_lattice_from_a(kappa, left, a);
    plan->nodes = (size_t)cells + 1;
    return true;
}

bool ch_plan_start(ch_job *job, const ch_plan *plan, int level, ch_start *start) {
    *start = (ch_start){.nodes = ch_plan_nodes(plan, level),
                        .boundary = job->problem->mesh.boundary,
                        .lattice = ch_lattice_halved(&plan->lattice, level),
                        .first = plan->lattice.origin,
                        .scale = plan->height};
    start->gap = ch_job_doubles(job, start->nodes);
    if (!start->gap)
        return false;
    return plan->scheme == CUSPON_MULTIPEAKON ? ch_start_particles(job, plan, level, start)
           : plan->solitons                   ? ch_start_solitons(job, plan, start)
           : plan->profile.table              ? ch_start_fitted(job, plan, start)
                                              : ch_start_spacing(job, level, start);
}

void ch_start_free(ch_start *start) {
    ch_solitons_free(start->solitons);
    free(start->gap);
    free(start->w);
}

cuspon_mesh cuspon_problem_refined_mesh(const cuspon_problem *problem,
                                        const cuspon_discretization *used, int halvings) {
    cuspon_mesh mesh = {.nodes = ((used->nodes - 1) << halvings) + 1, .boundary = used->boundary};
    if (used->scheme == CUSPON_MULTIPEAKON) {
        const double *domain = problem->mesh.has_domain ? problem->mesh.domain : used->domain;
        mesh.has_domain = true;
        mesh.domain[0] = domain[0];
        mesh.domain[1] = domain[1];
        return mesh;
    }
    double h = ch_lattice_from_a(problem->kappa, 0, used->a).h, finer = ldexp(h, -halvings);
    mesh.a = halvings ? problem->kappa * tanh(finer / 2) : used->a;
    mesh.has_origin = true;
    mesh.origin = used->origin;
    /* A cell takes the ratio at its left node, which moves the wave right by half a cell. */
    if (problem->initial.type == CUSPON_SPACING)
        mesh.origin += (h - finer) / 2;
    return mesh;
}
