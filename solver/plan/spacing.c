/* The lattice given by its own spacing: delta_k = 2 a c ratio(k a). */
#include "plan/plan.h"

#include <stdlib.h>

bool ch_start_spacing(ch_job *job, int level, ch_start *start) {
    const cuspon_function *ratio = &job->problem->initial.function;
    double still = 2 * start->lattice.s;
    for (size_t k = 0; k + 1 < start->nodes; k++) {
        /* On every level, the ratio belongs to the middle of the given lattice's cell. */
        double x = job->problem->mesh.a * (ldexp((double)k + 0.5, -level) - 0.5);
        double value = ratio->evaluate(ratio->context, x);
        if (!(value > 1e-12 && value * still < 2))
            return ch_job_refuse(
                job, "/initial/ratio",
                "initial.ratio is %.6g at x = %.9g. It must stay above 0 and below "
                "kappa / a = %.6g, so that the nodes are in order.",
                value, x, 2 / still);
        start->gap[k] = still * value;
        if (!ch_job_poll(job, 1000))
            return false;
    }
    return true;
}

bool ch_lay_spacing(ch_job *job, ch_plan *plan) {
    const cuspon_problem *problem = job->problem;
    const cuspon_mesh *mesh = &problem->mesh;
    if (!ch_job_admit_nodes(job, (double)mesh->nodes))
        return false;
    plan->lattice = ch_lattice_from_a(problem->kappa, mesh->has_origin ? mesh->origin : 0, mesh->a);
    plan->nodes = mesh->nodes;
    ch_start start = {0};
    ch_model model = {0};
    ch_frame frame = {.nodes = plan->nodes, .x = ch_job_doubles(job, 2 * plan->nodes)};
    bool ok = frame.x && ch_plan_start(job, plan, 0, &start) &&
              ch_model_create(&model, job, CUSPON_MOVING_MESH, &start);
    if (ok) {
        frame.w = frame.x + plan->nodes;
        model.scheme->observe(&model, &frame);
        double height = ch_largest_magnitude(frame.w, plan->nodes);
        plan->height = height > 0 ? height : problem->kappa;
    }
    ch_model_free(&model);
    ch_start_free(&start);
    free(frame.x);
    return ok;
}
