#include "accuracy/findings.h"

#include <stdlib.h>

/* A change is the error of the answer before the last. What is left of it follows from how fast the
 * changes fall, with less trust where the data is not smooth. */
static void shares_left(const ch_job *job, const ch_plan *plan, const ch_evidence *evidence,
                        const double change[2], double shares[2]) {
    bool rough = plan->profile.breaks.count || job->problem->initial.type == CUSPON_SAMPLES ||
                 !isnan(evidence->levels[evidence->count - 1].breaking_time);
    for (int i = 0; i < 2; i++) {
        double fall = evidence->last_change[i] > 0 ? change[i] / evidence->last_change[i] : 0.25;
        shares[i] = i ? ch_clamp(2.4 * fall, 0.6, 3) : ch_clamp(4 * fall, rough ? 0.5 : 0.1, 3);
    }
}

static void add_up(const ch_job *job, const ch_findings *found, const double shares[2],
                   double missed, ch_estimate *estimate, ch_verdicts *verdicts) {
    for (size_t row = 0; row < job->frames; row++) {
        const ch_findings *f = &found[row];
        bool plain = shares[1] * f->change[1] + f->time[1] < shares[0] * f->change[0] + f->time[0];
        double space =
            ch_max(shares[plain] * f->change[plain], job->result->t[row] > 0 ? missed : 0);
        /* Each level takes steps of its own, and that part of a change does not fall. */
        double time = ch_max(f->time[plain], ch_min(f->change[plain], 3 * f->time[plain]));
        verdicts->plain[row] = plain;
        verdicts->totals[row] = space + time + f->boundary + f->data + f->rounding;
        estimate->space = ch_max(estimate->space, space);
        estimate->time = ch_max(estimate->time, time);
        estimate->time_in_labels = ch_max(estimate->time_in_labels, ch_max(time, f->time[0]));
        estimate->boundary = ch_max(estimate->boundary, f->boundary);
        estimate->data = ch_max(estimate->data, f->data);
        estimate->rounding = ch_max(estimate->rounding, f->rounding);
        estimate->total = ch_max(estimate->total, verdicts->totals[row]);
    }
}

bool ch_estimate_make(ch_job *job, const ch_plan *plan, const ch_evidence *evidence,
                      ch_estimate *estimate, ch_verdicts *verdicts) {
    ch_findings *found = ch_job_allocate(job, job->frames, sizeof *found);
    double missed = 0, shares[2];
    *estimate = (ch_estimate){0};
    bool ok = found && ch_findings_gather(job, plan, evidence, found, &missed);
    if (ok) {
        for (size_t row = 0; row < job->frames; row++)
            for (int i = 0; i < 2; i++)
                if (isfinite(found[row].change[i]))
                    estimate->change[i] = ch_max(estimate->change[i], found[row].change[i]);
        shares_left(job, plan, evidence, estimate->change, shares);
        add_up(job, found, shares, missed, estimate, verdicts);
    }
    free(found);
    return ok;
}
