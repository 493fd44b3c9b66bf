/* Each eigenvalue mu of the tridiagonal matrix of couplings with z = mu cosh(h / 2) > 1 is a wave,
 * with a p = sqrt(1 - 1 / z^2). Only those few are wanted, so they are found by bisection on
 * LAPACK's Sturm count, at a cost linear in the nodes. The still water beyond the mesh enters
 * through the two corner entries, so that a faint, wide soliton is not squeezed by the ends. */
#include "accuracy/spectrum.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* The last argument is the length of `kind`, which Fortran passes unseen. */
void dlarrc_(const char *kind, const int *order, const double *low, const double *high,
             const double *diagonal, const double *couplings, const double *least_pivot,
             int *between, int *under_low, int *under_high, int *info, size_t kind_length);

typedef struct matrix {
    ch_job *job;
    int order;
    double s, *diagonal, *couplings;
} matrix;

ch_spectrum *ch_spectrum_create(ch_job *job) {
    return ch_job_allocate(job, 1, sizeof(ch_spectrum) + job->frames * sizeof(double));
}

static bool matrix_create(matrix *m, ch_spectrum *spectrum, ch_model *model) {
    size_t nodes = model->start.nodes;
    *m = (matrix){model->job, (int)nodes, model->start.lattice.s,
                  ch_job_doubles(model->job, 2 * nodes), NULL};
    if (!m->diagonal)
        return false;
    m->couplings = m->diagonal + nodes;
    model->scheme->couplings(model, m->couplings);
    spectrum->unavailable |= !ch_all_finite(m->couplings, nodes);
    return true;
}

/* Counts the waves whose p / c is over `ratio`. */
static bool count_above(matrix *m, double ratio, size_t *count) {
    double ap = m->s * ratio, sech = sqrt((1 - m->s) * (1 + m->s)), least_pivot = DBL_MIN;
    *count = 0;
    if (ap >= 1)
        return true;
    double mu = sech / sqrt((1 - ap) * (1 + ap));
    int between = 0, under = 0, under_too = 0, info = 0;
    m->diagonal[0] = m->diagonal[m->order - 1] = sech / 2 * sqrt((1 - ap) / (1 + ap));
    dlarrc_("T", &m->order, &mu, &mu, m->diagonal, m->couplings, &least_pivot, &between, &under,
            &under_too, &info, 1);
    if (info != 0)
        return ch_job_fail(m->job, "spectrum-failed", 0, "LAPACK could not count the eigenvalues");
    *count = (size_t)(m->order - under);
    return ch_job_poll(m->job, 6.0 * m->order);
}

/* The ratio of wave `index`, which lies between `low` and `high`. */
static bool bisect(matrix *m, size_t index, double low, double high, double *ratio) {
    /* Until mu can tell the two ends apart no longer. */
    while ((high - low) * ch_min(1, m->s * m->s * high * high) > 0.25 * DBL_EPSILON * high &&
           high - low > 2 * DBL_EPSILON * high) {
        size_t count = 0;
        double middle = (low + high) / 2;
        if (!count_above(m, middle, &count))
            return false;
        *(count > index ? &low : &high) = middle;
    }
    *ratio = (low + high) / 2;
    return true;
}

/* The same from a guess, by a bracket that widens until it holds the wave. */
static bool find_near(matrix *m, size_t index, double guess, double width, double *ratio) {
    size_t count = 0;
    if (!count_above(m, guess, &count))
        return false;
    bool higher = count > index;
    double near = guess, far = guess;
    while ((count > index) == higher && far > 0) {
        near = far;
        far = ch_max(0, far + (higher ? width : -width));
        width *= 16;
        if (!count_above(m, far, &count))
            return false;
    }
    return bisect(m, index, ch_min(near, far), ch_max(near, far), ratio);
}

/* Any wave of positive mass holds some soliton, however faint; this is the faintest reported. */
static double least_ratio(const ch_job *job, const ch_plan *plan) {
    double least = 1e-2 * ch_min(1, sqrt(plan->height / job->problem->kappa));
    for (size_t i = 0; plan->solitons && i < plan->solitons->waves.count; i++)
        least = ch_min(least, plan->solitons->waves.wave[i].beta / 2);
    return least;
}

bool ch_spectrum_measure(ch_spectrum *spectrum, const ch_plan *plan, ch_model *model, int level) {
    if (!spectrum)
        return true;
    spectrum->unavailable |= !model->scheme->couplings;
    if (spectrum->unavailable)
        return true;
    matrix m;
    size_t count = 0;
    double least = least_ratio(model->job, plan), *ratios = spectrum->ratios[level];
    bool ok = matrix_create(&m, spectrum, model) &&
              (spectrum->unavailable || count_above(&m, least, &count));
    spectrum->crowded = count > CH_MAX_SPECTRUM;
    count = spectrum->counts[level] = spectrum->crowded ? CH_MAX_SPECTRUM : count;
    for (size_t i = 0; ok && i < count; i++)
        ok = bisect(&m, i, least, i ? ratios[i - 1] : 1 / m.s, &ratios[i]);
    free(m.diagonal);
    return ok;
}

bool ch_spectrum_track(ch_spectrum *spectrum, ch_model *model, size_t frame) {
    if (!spectrum || spectrum->unavailable)
        return true;
    matrix m;
    const double *ratios = spectrum->ratios[0];
    double drift = 0, expected = ch_max(frame ? spectrum->drift[frame - 1] : 0, 1e-14);
    bool ok = matrix_create(&m, spectrum, model);
    for (size_t i = 0; ok && !spectrum->unavailable && i < spectrum->counts[0]; i++) {
        double ratio = 0;
        ok = find_near(&m, i, ratios[i], expected * ratios[0], &ratio);
        drift = ch_max(drift, fabs(ratio - ratios[i]) / ratios[0]);
    }
    spectrum->drift[frame] = drift;
    free(m.diagonal);
    return ok;
}

/* Wave `index`, extrapolated over the finest levels that all hold it. */
static cuspon_spectral_wave wave_of(const ch_spectrum *spectrum, int levels, size_t index,
                                    double kappa) {
    int first = levels - 1;
    while (first > 0 && spectrum->counts[first - 1] > index)
        first--;
    double weights[CH_MAX_LEVELS], finest = spectrum->ratios[levels - 1][index], ratio = finest;
    ch_richardson_weights(levels - first, weights);
    for (int j = first; j < levels; j++)
        ratio += weights[j - first] * (spectrum->ratios[j][index] - finest);
    ratio = ratio > 0 && (ratio - 1) * (finest - 1) > 0 ? ratio : finest;
    double speed = 2 * kappa / ((1 - ratio) * (1 + ratio));
    return (cuspon_spectral_wave){ratio > 1, ratio / kappa, speed,
                                  ratio > 1 ? speed : speed * ratio * ratio};
}

static int taller_first(const void *a, const void *b) {
    double one = fabs(((const cuspon_spectral_wave *)a)->amplitude);
    double other = fabs(((const cuspon_spectral_wave *)b)->amplitude);
    return (one < other) - (one > other);
}

bool ch_spectrum_publish(ch_job *job, const ch_spectrum *spectrum, int levels) {
    if (!spectrum)
        return true;
    cuspon_result *result = job->result;
    size_t count = spectrum->counts[levels - 1];
    bool unavailable = spectrum->unavailable;
    for (size_t i = 0; i < count; i++)
        unavailable |= spectrum->ratios[levels - 1][i] == 1;
    if (unavailable) {
        ch_job_warn(job, "spectrum-unavailable", NAN,
                    "There is no spectrum: it needs a whole lattice, so kappa above 0, still water "
                    "at both ends, and a smooth wave with w - w_xx + kappa > 0.");
        return true;
    }
    if (spectrum->crowded)
        ch_job_warn(job, "spectrum-truncated", NAN,
                    "The wave holds more than %d solitons; only the tallest are listed.",
                    CH_MAX_SPECTRUM);
    result->spectrum_waves = ch_job_allocate(job, count + 1, sizeof(cuspon_spectral_wave));
    result->spectrum_drift = result->spectrum_waves ? ch_job_doubles(job, job->frames) : NULL;
    if (!result->spectrum_drift)
        return false;
    memcpy(result->spectrum_drift, spectrum->drift, job->frames * sizeof(double));
    for (size_t i = 0; i < count; i++)
        result->spectrum_waves[i] = wave_of(spectrum, levels, i, job->problem->kappa);
    qsort(result->spectrum_waves, count, sizeof(cuspon_spectral_wave), taller_first);
    result->spectrum_count = count;
    return true;
}
