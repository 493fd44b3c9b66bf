/* Warnings that the frames themselves give. */
#include "accuracy/estimate.h"
#include "report/report.h"

/* On one mesh, where no tolerance says what matters: shares of the height and of the energy. */
#define HARMLESS_EDGE 1e-4
#define HARMLESS_DRIFT 1e-2

static void watch_ends(ch_report *report, const double *w, double t) {
    ch_job *job = report->job;
    const ch_plan *plan = report->plan;
    double edge = ch_max(fabs(w[0]), fabs(w[report->nodes - 1]));
    double harmless = job->tolerance > 0
                          ? ch_clamp(job->tolerance, 1e-11, plan->room > 0 ? 1 : HARMLESS_EDGE)
                          : HARMLESS_EDGE;
    const char *mend = plan->room > 0 ? "The wave dies away slowly: give a wider mesh.domain"
                       : job->problem->mesh.has_domain
                           ? "Widen mesh.domain, or leave it out to have it chosen"
                           : "Lengthen the mesh, or leave it out to have it chosen";
    report->edge = ch_max(report->edge, edge);
    if (job->problem->mesh.boundary == CUSPON_EXACT) {
        if (edge >= ch_largest_magnitude(w, report->nodes) || edge > 0.5 * plan->height)
            ch_job_warn(job, "wave-reached-boundary", t,
                        "By t = %.6g a crest had reached an end of the mesh, beyond which the "
                        "wave is not computed. %s.",
                        t, mend);
    } else if (ch_boundary_error(job, plan, report->edge, t) > harmless * plan->height) {
        ch_job_warn(job, "wave-reached-boundary", t,
                    "By t = %.6g the wave stood at %.2g of its height at an end of the mesh or "
                    "beyond it, where still water is assumed. %s.",
                    t, ch_max(plan->cut, job->problem->kappa > 0 ? report->edge : 0) / plan->height,
                    mend);
    }
}

void ch_report_watch(ch_report *report, const double *w, double energy, double t) {
    ch_job *job = report->job;
    watch_ends(report, w, t);
    double drift = fabs(energy - report->first_energy);
    if (job->problem->mesh.boundary != CUSPON_EXACT && report->first_energy > 0 &&
        drift > HARMLESS_DRIFT * report->first_energy)
        ch_job_warn(job, "energy-drift", t,
                    "By t = %.6g the energy, which the equation keeps, had changed by %.2g%%. The "
                    "mesh or the time step is too coarse for this wave.",
                    t, 100 * drift / report->first_energy);
}

void ch_warn_breaking(ch_job *job, double time) {
    if (!isnan(time))
        ch_job_warn(job, "wave-breaking", time,
                    "The wave breaks at t = %.4g: its slope becomes infinite. From there on the "
                    "answer is the solution that keeps its energy.",
                    time);
}
