/* Interpolation of unevenly spaced samples that does not ring. Each cell has a polynomial of its
 * own, which takes in neighbours, from the smoother side, for as long as they improve it. */
#ifndef CH_INTERPOLANT_H
#define CH_INTERPOLANT_H

#include "wave/profile.h"

#define CH_INTERPOLANT_POINTS 12

typedef struct ch_interpolant {
    size_t points;
    double x[CH_INTERPOLANT_POINTS], series[CH_INTERPOLANT_POINTS]; /* Newton's form */
    double doubt; /* how much the last neighbours changed the value at `probe` */
} ch_interpolant;

/* Fits the cell that starts at sample `cell`, for use near `probe`, from samples first..last.
 * Terms under `noise` end the series. */
void ch_interpolant_fit(ch_interpolant *fit, const double *x, const double *w, size_t first,
                        size_t last, size_t cell, double probe, double noise);

ch_point ch_interpolant_at(const ch_interpolant *fit, double x);

#endif
