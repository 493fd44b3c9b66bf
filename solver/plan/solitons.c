/* The lattice for solitons and cuspons, which starts from its own exact solution. */
#include "plan/plan.h"

static double label_of(ch_solitons *solitons, double x) {
    double label = x;
    (void)ch_solitons_at(solitons, x, 0, &label);
    return label;
}

static void choose_labels(const ch_job *job, const ch_plan *plan, double h, double range[2]) {
    const cuspon_problem *problem = job->problem;
    if (problem->mesh.has_domain) {
        range[0] = label_of(plan->solitons, problem->mesh.domain[0]);
        range[1] = label_of(plan->solitons, problem->mesh.domain[1]);
        return;
    }
    /* At a cusp, w is off by the 2/3 power of an error in x. */
    double smallness = 1e-3 * pow(job->tolerance, plan->solitons->has_cuspon ? 1.3 : 1);
    if (problem->output.spectrum)
        smallness = ch_min(smallness, 1e-12);
    range[0] = INFINITY;
    range[1] = -INFINITY;
    ch_solitons_reach(plan->solitons, problem->time.end,
                      pow(ch_max(smallness, 1e-13), ch_max(1, plan->room)), range);
    /* An odd fraction of a cell, so that round positions and times put no cusp on a node. */
    if (!problem->mesh.nodes)
        range[0] -= 0.3819660112501051 * h;
}

/* The highest that the wave stands at the mesh's ends or beyond them, at t = 0. */
static double cut_off(const ch_job *job, const ch_plan *plan) {
    ch_soliton_node ends[2] = {
        ch_solitons_point(plan->solitons, plan->lattice.origin, 0),
        ch_solitons_point(plan->solitons, ch_lattice_label(&plan->lattice, plan->nodes - 1), 0)};
    double cut = ch_max(fabs(ends[0].w), fabs(ends[1].w));
    for (size_t i = 0; i < job->problem->initial.wave_count; i++) {
        double x = job->problem->initial.waves[i].position, label = x;
        if (x < ends[0].x || x > ends[1].x)
            cut = ch_max(cut, fabs(ch_solitons_at(plan->solitons, x, 0, &label)));
    }
    return cut;
}

bool ch_lay_solitons(ch_job *job, ch_plan *plan) {
    double h = ch_min(0.8, 0.4 / plan->solitons->largest_beta) / (job->tolerance > 0 ? 1 : 4);
    double range[2];
    choose_labels(job, plan, h, range);
    if (!ch_plan_place_lattice(job, plan, range, h))
        return false;
    plan->cut = cut_off(job, plan);
    return true;
}

bool ch_start_solitons(ch_job *job, const ch_plan *plan, ch_start *start) {
    start->solitons = ch_solitons_create(job, &start->lattice);
    if (!start->solitons)
        return false;
    if (plan->scheme == CUSPON_POTENTIAL)
        return true;
    start->w = ch_job_doubles(job, start->nodes);
    if (!start->w)
        return false;
    double sigma = sinh(start->lattice.h / 2), r = 0;
    for (size_t k = 0; k < start->nodes; k++) {
        ch_soliton_node node =
            ch_solitons_node(start->solitons, ch_lattice_label(&start->lattice, k), 0);
        double sinh_d = sigma * r * node.r;
        if (k)
            start->gap[k - 1] = 2 * sinh_d / sqrt(1 + sinh_d * sinh_d);
        else
            start->first = node.x;
        start->w[k] = node.w;
        r = node.r;
        if (!ch_job_poll(job, 3 * start->solitons->cost))
            return false;
    }
    return true;
}
