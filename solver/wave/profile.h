/* The initial wave as a function of x, with what a mesh needs to know of its shape. */
#ifndef CH_PROFILE_H
#define CH_PROFILE_H

#include "exact/solitons.h"
#include "job.h"

/* A wave that ends higher than this share of its height does not decay. */
#define CH_HIGHEST_END 0.02
/* The most by which the two ends of a period may differ, as a share of the height. */
#define CH_PERIODIC_MISMATCH 1e-6

typedef struct ch_point {
    double x, w, slope, curvature;
} ch_point;

typedef struct ch_profile {
    double (*evaluate)(void *data, double x);
    void *data; /* released by `release`, or else by free() */
    void (*release)(void *data);
    double cost;       /* of one evaluation, in rough nanoseconds */
    const char *field; /* to name in faults */

    ch_point *table; /* by x, dense enough to show every feature; one period, if periodic */
    size_t count, capacity;
    ch_list breaks; /* by x: where the wave or a derivative is not smooth */
    double kink;    /* the first break with a jump in slope; NAN if there is none */

    double highest, lowest, height, steepest, energy;
    double uncertainty; /* by how much the data leaves w open */
    double outside;     /* how much of the wave lies beyond a given domain */
} ch_profile;

/* `solitons` is the PDE's solution for that initial type, and NULL otherwise. The profile is to be
 * freed whatever the outcome. */
bool ch_profile_create(ch_job *job, ch_profile *profile, ch_solitons *solitons);
void ch_profile_free(ch_profile *profile);

static inline double ch_profile_at(const ch_profile *profile, double x) {
    return profile->evaluate(profile->data, x);
}

/* The stretch outside which the wave is under `smallness` of its height. */
void ch_profile_support(const ch_profile *profile, double smallness, double range[2]);

/* By how much the wave outside `range` differs from the tails exp(-|x|) that a mesh gives it. */
double ch_profile_cut(const ch_profile *profile, const double range[2]);

/* For the sources of profiles. */
bool ch_profile_from_formula(ch_job *job, ch_profile *profile);
bool ch_profile_from_samples(ch_job *job, ch_profile *profile);
bool ch_profile_from_peakons(ch_job *job, ch_profile *profile);
bool ch_profile_append(ch_job *job, ch_profile *profile, ch_point point);

/* Fills the table and finds the breaks between the first and the last of the increasing `edges`.
 * `height` is the wave's, roughly. */
bool ch_profile_tabulate(ch_job *job, ch_profile *profile, const ch_list *edges, double height);

/* x moved by whole periods into [left, left + period). */
static inline double ch_wrap(double x, double left, double period) {
    return x >= left && x < left + period ? x : x - period * floor((x - left) / period);
}

#endif
