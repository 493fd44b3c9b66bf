/* How far apart two answers are, relative to one curve that gives the slopes. */
#ifndef CH_DIFFERENCE_H
#define CH_DIFFERENCE_H

#include "wave/curve.h"

typedef struct ch_gauge {
    double steep; /* a slope over this is a cusp or a breaking crest */
    bool cusps;   /* the wave has cuspons */
    bool broken;  /* distances between curves count at a steep crest, not differences in height */
} ch_gauge;

/* A difference in height, at a place with this slope. */
double ch_gauge_across(const ch_gauge *gauge, double difference, double slope);

/* Whether node k is on the flank of a cusp, where w changes faster than any soliton's. */
bool ch_gauge_is_sharp(const ch_curve *curve, size_t k);

/* How far node k ends from its curve if it moves by (dx, dw). Moving along the curve is no error.
 */
double ch_gauge_departure(const ch_gauge *gauge, ch_curve *curve, size_t k, double dx, double dw);

/* The farthest that a node of either curve lies from the other curve, whatever their labels. */
double ch_gauge_distance(const ch_gauge *gauge, ch_curve *one, ch_curve *other);

/* The most that w, which is given at x, changes within `shift` of x. */
double ch_curve_sway(ch_curve *curve, double x, double w, double shift);

#endif
