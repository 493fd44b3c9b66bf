/* Estimates how far the extrapolated answer is from the PDE's. docs/accuracy.md has the method. */
#ifndef CH_ESTIMATE_H
#define CH_ESTIMATE_H

#include "accuracy/levels.h"

/* Each part is its largest over the frames, relative to the wave's height. */
typedef struct ch_estimate {
    double change[2]; /* made by the last level: to the extrapolated answer, and to the plain one */
    double space;     /* what is left of that */
    double time;      /* from time stepping */
    double time_in_labels; /* the same if every frame were extrapolated */
    double boundary;       /* from the mesh's ends */
    double data;           /* from what the initial data leaves open */
    double rounding;
    double total;
} ch_estimate;

typedef struct ch_evidence {
    const ch_level *levels;
    int count;
    const ch_level *probe; /* the coarsest level again, with more careful steps */
    double probe_gain;     /* its difference from the first, times this, is the first's error */
    double last_change[2]; /* with one level fewer; 0 if that made none */
} ch_evidence;

/* For each frame: its estimate, and whether that is for the finest level alone. */
typedef struct ch_verdicts {
    double *totals;
    bool *plain;
} ch_verdicts;

bool ch_estimate_make(ch_job *job, const ch_plan *plan, const ch_evidence *evidence,
                      ch_estimate *estimate, ch_verdicts *verdicts);

/* What a frame's errors are divided by: its height, unless the wave all but vanishes there. */
static inline double ch_error_divisor(const ch_plan *plan, double height) {
    return height > 1e-2 * plan->height ? height : plan->height;
}

/* How much the mesh's ends have spoiled by time t, if w has stood `edge` high there. */
double ch_boundary_error(const ch_job *job, const ch_plan *plan, double edge, double t);

#endif
