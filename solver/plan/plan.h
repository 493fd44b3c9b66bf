/* A plan is the scheme and the coarsest mesh for a problem. Level j halves its cells j times. */
#ifndef CH_PLAN_H
#define CH_PLAN_H

#include "scheme/scheme.h"
#include "wave/profile.h"

typedef struct ch_plan {
    cuspon_scheme scheme;
    size_t nodes;
    ch_lattice lattice;
    double *x;   /* multipeakon: the nodes at t = 0 */
    bool crests; /* the nodes are the crests of peakons at kappa = 0, so the scheme is exact */

    double height; /* of the wave; never 0 */
    double cut;    /* the height of what the mesh leaves out at t = 0 */
    double room;   /* stretches the margins of a domain that is chosen; 0 if it is given */

    ch_solitons *solitons; /* the PDE's exact solution, for that initial type */
    ch_profile profile;    /* has no table for solitons or spacing on the lattice */
} ch_plan;

/* The plan is to be freed whatever the outcome. */
bool ch_plan_create(ch_job *job, ch_plan *plan);
void ch_plan_free(ch_plan *plan);

/* Lays the mesh again, after a change of `room` or `scheme`. */
bool ch_plan_lay(ch_job *job, ch_plan *plan);

/* Whether the lattice was only preferred, so that multipeakon may take over if it fails. */
bool ch_plan_may_leave_lattice(const ch_job *job, const ch_plan *plan);

/* The stepper's tolerance, raised to what rounding in the scheme allows. */
double ch_plan_time_tolerance(const ch_plan *plan, double tolerance);

static inline size_t ch_plan_nodes(const ch_plan *plan, int level) {
    return ((plan->nodes - 1) << level) + 1;
}

/* The nodes in each frame of the result. */
size_t ch_plan_drawn_nodes(const ch_plan *plan);

/* The start is to be freed whatever the outcome. */
bool ch_plan_start(ch_job *job, const ch_plan *plan, int level, ch_start *start);
void ch_start_free(ch_start *start);

/* ---- The parts of planning ---- */

/* The stretch of x at t = 0 that holds the profile until the end, or else the one given. */
void ch_plan_domain(const ch_job *job, const ch_plan *plan, double range[2]);

/* Sets the lattice and its nodes from what the problem fixes, to cover the labels in `range` at
 * about the step `h`. */
bool ch_plan_place_lattice(ch_job *job, ch_plan *plan, const double range[2], double h);

bool ch_lay_solitons(ch_job *job, ch_plan *plan);
bool ch_start_solitons(ch_job *job, const ch_plan *plan, ch_start *start);

bool ch_lay_spacing(ch_job *job, ch_plan *plan);
bool ch_start_spacing(ch_job *job, int level, ch_start *start);

bool ch_lattice_suits(const ch_job *job, const ch_plan *plan);
bool ch_lay_fitted(ch_job *job, ch_plan *plan);
bool ch_start_fitted(ch_job *job, const ch_plan *plan, ch_start *start);

bool ch_lay_particles(ch_job *job, ch_plan *plan);
bool ch_start_particles(ch_job *job, const ch_plan *plan, int level, ch_start *start);

/* Cuts cell k of the particles' mesh into parts[k]. */
bool ch_plan_split(ch_job *job, ch_plan *plan, const double *parts);

/* Splits the cells that a trial solve shows will be torn open. */
bool ch_plan_pilot(ch_job *job, ch_plan *plan);

#endif
