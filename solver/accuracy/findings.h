/* Measures each frame of a refinement, for the estimate to weigh. */
#ifndef CH_FINDINGS_H
#define CH_FINDINGS_H

#include "accuracy/estimate.h"

/* What is known of a frame, relative to its height. The first of each pair is for the extrapolated
 * answer and the second for the finest level alone, which is infinite where that is no candidate.
 */
typedef struct ch_findings {
    double change[2], time[2], rounding, boundary, data;
} ch_findings;

/* Fills in each frame's findings, and how much of the initial wave the finest level misses. */
bool ch_findings_gather(ch_job *job, const ch_plan *plan, const ch_evidence *evidence,
                        ch_findings *found, double *missed);

#endif
