/* A frame's errors against the exact solutions of the PDE and of the lattice. */
#include "accuracy/estimate.h"
#include "exact/peakons.h"
#include "report/report.h"

bool ch_report_has_exact(const ch_job *job, const ch_plan *plan) {
    const cuspon_problem *problem = job->problem;
    return plan->solitons ||
           (problem->initial.type == CUSPON_PEAKONS && problem->kappa == 0 &&
            problem->mesh.boundary != CUSPON_PERIODIC && plan->profile.breaks.count <= 2);
}

static bool exact_peakons(const ch_report *report, const double *x, double t, double *exact) {
    const ch_profile *profile = &report->plan->profile;
    size_t count = profile->breaks.count;
    double heights[2], crest_x[2], crest_w[2];
    for (size_t i = 0; i < count; i++)
        heights[i] = ch_profile_at(profile, profile->breaks.items[i]);
    ch_peakons_exact(count, profile->breaks.items, heights, t, crest_x, crest_w);
    ch_curve curve = ch_curve_make(crest_x, crest_w, count, 1, false);
    for (size_t k = 0; k < report->nodes; k++) {
        exact[k] = ch_curve_at(&curve, x[k]);
        if (!ch_job_poll(report->job, 100))
            return false;
    }
    return true;
}

static bool exact_solitons(const ch_report *report, const double *x, double t, double *exact) {
    const ch_plan *plan = report->plan;
    double label = x[0], offset = 0;
    for (size_t k = 0; k < report->nodes; k++) {
        /* A node's own label is close to that of its x, and off by as much as its neighbour's. */
        double own =
            plan->scheme == CUSPON_MULTIPEAKON ? x[k] : ch_lattice_label(&plan->lattice, k);
        label = own + offset;
        exact[k] = ch_solitons_at(plan->solitons, x[k], t, &label);
        offset = label - own;
        if (!ch_job_poll(report->job, 8 * plan->solitons->cost))
            return false;
    }
    return true;
}

static double relative_linf(const ch_report *report, const double *w, const double *exact) {
    double most = 0;
    for (size_t k = 0; k < report->nodes; k++)
        most = ch_max(most, fabs(w[k] - exact[k]));
    return most / ch_error_divisor(report->plan, ch_largest_magnitude(exact, report->nodes));
}

bool ch_report_compare_pde(ch_report *report, const double *x, const double *w, double t) {
    cuspon_result *result = report->job->result;
    size_t frame = result->frames, last = report->nodes - 1;
    double *exact = result->exact_w ? result->exact_w + frame * report->nodes : report->scratch;
    if (!(report->plan->solitons ? exact_solitons : exact_peakons)(report, x, t, exact))
        return false;
    double missed = 0, square = 0, height = report->plan->height;
    for (size_t k = 0; k <= last; k++) {
        double width = fabs(x[k < last ? k + 1 : k] - x[k ? k - 1 : k]) / 2;
        missed += width * (w[k] - exact[k]) * (w[k] - exact[k]);
        square += width * exact[k] * exact[k];
    }
    if (square <= 1e-4 * ch_max(report->largest_square, 1e-2 * height * height))
        square = report->largest_square > 0 ? report->largest_square : height * height;
    report->largest_square = ch_max(report->largest_square, square);
    result->pde_linf[frame] = relative_linf(report, w, exact);
    result->pde_l2[frame] = sqrt(missed / square);
    return isfinite(result->pde_l2[frame]) ||
           ch_job_fail(report->job, "not-finite", t, "The solution stopped being finite");
}

/* The sum of delta u over the cells, and of its sizes. */
static double lattice_mass(const double *x, const double *w, size_t nodes, double *gross) {
    double mass = 0;
    *gross = 0;
    for (size_t k = 0; k + 1 < nodes; k++) {
        double cell = tanh((x[k + 1] - x[k]) / 2) * (w[k] + w[k + 1]);
        mass += cell;
        *gross += fabs(cell);
    }
    return mass;
}

bool ch_report_compare_lattice(ch_report *report, const ch_frame *coarse) {
    cuspon_result *result = report->job->result;
    double *x = report->scratch, *w = x + report->nodes, gross = 0;
    for (size_t k = 0; k < report->nodes; k++) {
        ch_soliton_node node = ch_solitons_point(
            report->lattice, ch_lattice_label(&report->plan->lattice, k), coarse->t);
        x[k] = node.x;
        w[k] = node.w;
        if (!ch_job_poll(report->job, 2 * report->lattice->cost))
            return false;
    }
    double mass = lattice_mass(x, w, report->nodes, &gross);
    /* The masses of a soliton and a cuspon may cancel. */
    double divisor = fabs(mass) > 1e-2 * gross ? fabs(mass)
                     : gross > 0               ? gross
                                               : report->plan->height;
    result->lattice_linf[result->frames] = relative_linf(report, coarse->w, w);
    result->lattice_e1[result->frames] = fabs(coarse->invariants.mass - mass) / divisor;
    return true;
}
