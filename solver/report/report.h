/* Fills the result, a frame at a time. */
#ifndef CH_REPORT_H
#define CH_REPORT_H

#include "plan/plan.h"
#include "wave/curve.h"

typedef struct ch_report {
    ch_job *job;
    const ch_plan *plan;
    size_t nodes;          /* in a row of the result */
    bool refined;          /* frames at t = 0 are then read off the initial wave itself */
    ch_solitons *lattice;  /* the exact solution on the coarsest lattice, where there is one */
    double *scratch;       /* two rows */
    double edge;           /* the highest that w has stood at an end so far */
    double largest_square; /* of the exact solution's integrals of w^2 so far */
    double first_energy;
} ch_report;

/* The report is to be freed whatever the outcome. `brief` leaves out the comparisons and the grid,
 * for a large solve that was told to stop. */
bool ch_report_create(ch_report *report, ch_job *job, const ch_plan *plan, int levels, bool brief);
void ch_report_free(ch_report *report);

/* Takes note of the mesh and the energy at t = 0, which need not be a frame. */
void ch_report_start(ch_report *report, ch_curve *curve, const ch_invariants *invariants);

/* Adds the next frame: `curve` is the answer, on any level of the plan, and `coarse` is level 0's
 * own frame. `redraw` spreads the nodes along the curve, and does not take them by label. */
bool ch_report_add(ch_report *report, ch_curve *curve, const ch_invariants *invariants,
                   const ch_frame *coarse, bool redraw);

/* The parts of a report, each for the frame being added. */
bool ch_report_has_exact(const ch_job *job, const ch_plan *plan);
bool ch_report_compare_pde(ch_report *report, const double *x, const double *w, double t);
bool ch_report_compare_lattice(ch_report *report, const ch_frame *coarse);
void ch_report_draw_crests(const ch_report *report, ch_curve *curve, double *x, double *w);
void ch_report_redraw(const ch_report *report, ch_curve *curve, double *x, double *w);
void ch_report_watch(ch_report *report, const double *w, double energy, double t);

void ch_warn_breaking(ch_job *job, double time);

#endif
