#include "report/report.h"

#include <stdlib.h>

static bool provide(ch_job *job, double **array, size_t row, bool wanted) {
    if (wanted)
        *array = ch_job_allocate(job, job->frames, row * sizeof(double));
    return !wanted || *array;
}

static void describe_mesh(const ch_report *report, int levels) {
    const ch_plan *plan = report->plan;
    const cuspon_problem *problem = report->job->problem;
    bool lattice = plan->scheme != CUSPON_MULTIPEAKON;
    double a = problem->mesh.a != 0 ? problem->mesh.a : plan->lattice.s * problem->kappa;
    cuspon_discretization *used = &report->job->result->discretization;
    used->scheme = plan->scheme;
    used->nodes = report->nodes;
    used->a = lattice ? a : NAN;
    used->origin = lattice ? plan->lattice.origin : NAN;
    used->levels = levels;
}

bool ch_report_create(ch_report *report, ch_job *job, const ch_plan *plan, int levels, bool brief) {
    cuspon_result *result = job->result;
    const cuspon_output *output = &job->problem->output;
    size_t nodes = ch_plan_drawn_nodes(plan);
    *report = (ch_report){.job = job, .plan = plan, .nodes = nodes, .refined = levels > 1};
    describe_mesh(report, levels);
    bool exact = !brief && ch_report_has_exact(job, plan);
    bool lattice = exact && plan->solitons && plan->scheme != CUSPON_MULTIPEAKON;
    result->grid_points = brief ? 0 : output->grid_points;
    if (lattice)
        report->lattice = ch_solitons_create(job, &plan->lattice);
    report->scratch = ch_job_doubles(job, exact ? 2 * nodes : 1);
    return report->scratch && (!lattice || report->lattice) &&
           provide(job, &result->x, nodes, true) && provide(job, &result->w, nodes, true) &&
           provide(job, &result->exact_w, nodes, exact && output->exact) &&
           provide(job, &result->grid_w, result->grid_points, result->grid_points > 0) &&
           provide(job, &result->lattice_linf, 1, lattice) &&
           provide(job, &result->lattice_e1, 1, lattice) &&
           provide(job, &result->pde_linf, 1, exact) && provide(job, &result->pde_l2, 1, exact) &&
           provide(job, &result->mass, 1, true) && provide(job, &result->energy, 1, true) &&
           provide(job, &result->hamiltonian, 1, true);
}

void ch_report_free(ch_report *report) {
    ch_solitons_free(report->lattice);
    free(report->scratch);
}

void ch_report_start(ch_report *report, ch_curve *curve, const ch_invariants *invariants) {
    cuspon_result *result = report->job->result;
    const double *x = curve->x;
    size_t last = curve->nodes - 1;
    if (report->plan->crests) {
        ch_report_draw_crests(report, curve, result->x, result->w);
        x = result->x;
        last = report->nodes - 1;
    }
    result->discretization.domain[0] = x[0];
    result->discretization.domain[1] = x[last];
    report->first_energy = invariants->energy;
}

/* Where the wave is known at x without the mesh: at the start, and beyond an `exact` boundary. */
static bool known_at(const ch_report *report, const ch_curve *curve, double x, double t,
                     double *label, double *w) {
    const ch_plan *plan = report->plan;
    bool beyond = report->job->problem->mesh.boundary == CUSPON_EXACT &&
                  (x < curve->x[0] || x > curve->x[curve->nodes - 1]);
    bool start = t == 0 && (report->refined || plan->profile.table);
    if (plan->solitons && (beyond || start))
        *w = ch_solitons_at(plan->solitons, x, t, label);
    else if (plan->profile.table && start)
        *w = ch_profile_at(&plan->profile, x);
    else
        return false;
    return isfinite(*w);
}

static double cost_of_known(const ch_plan *plan) {
    return plan->solitons ? 8 * plan->solitons->cost : plan->profile.cost;
}

static bool take_nodes(const ch_report *report, const ch_curve *curve, double t, double *x,
                       double *w) {
    const ch_plan *plan = report->plan;
    size_t stride = (curve->nodes - 1) / (report->nodes - 1);
    for (size_t k = 0; k < report->nodes; k++) {
        x[k] = curve->x[k * stride];
        w[k] = curve->w[k * stride];
        /* Particles meet but never cross, which rounding may blur. */
        if (k && plan->scheme == CUSPON_MULTIPEAKON && x[k] < x[k - 1] && x[k] > x[k - 1] - 1e-7)
            x[k] = x[k - 1];
    }
    for (size_t k = 0; t == 0 && report->refined && k < report->nodes; k++) {
        double label = ch_lattice_label(&plan->lattice, k), known = 0;
        w[k] = known_at(report, curve, x[k], t, &label, &known) ? known : w[k];
        if (!ch_job_poll(report->job, cost_of_known(plan)))
            return false;
    }
    return true;
}

static bool sample_grid(const ch_report *report, ch_curve *curve, double t, double *w) {
    const double *grid = report->job->problem->output.grid;
    double label = 0;
    for (size_t i = 0; i < report->job->result->grid_points; i++) {
        bool known = known_at(report, curve, grid[i], t, &label, &w[i]);
        w[i] = known ? w[i] : ch_curve_at(curve, grid[i]);
        if (!isfinite(w[i]))
            return ch_job_fail(report->job, "not-finite", t, "The solution stopped being finite");
        if (!ch_job_poll(report->job, known ? cost_of_known(report->plan) : 400))
            return false;
    }
    return true;
}

bool ch_report_add(ch_report *report, ch_curve *curve, const ch_invariants *invariants,
                   const ch_frame *coarse, bool redraw) {
    cuspon_result *result = report->job->result;
    size_t frame = result->frames;
    double t = coarse->t, *x = result->x + frame * report->nodes,
           *w = result->w + frame * report->nodes;
    if (report->plan->crests)
        ch_report_draw_crests(report, curve, x, w);
    else if (redraw)
        ch_report_redraw(report, curve, x, w);
    else if (!take_nodes(report, curve, t, x, w))
        return false;
    if ((result->grid_w &&
         !sample_grid(report, curve, t, result->grid_w + frame * result->grid_points)) ||
        (result->pde_linf && !ch_report_compare_pde(report, x, w, t)) ||
        (result->lattice_linf && !ch_report_compare_lattice(report, coarse)))
        return false;
    result->mass[frame] = invariants->mass;
    result->energy[frame] = invariants->energy;
    result->hamiltonian[frame] = invariants->hamiltonian;
    ch_report_watch(report, w, invariants->energy, t);
    result->frames++;
    return true;
}
