/* Samples as a profile. Beyond the first and the last, w falls as exp(-|x|). */
#include "wave/interpolant.h"
#include "wave/kinks.h"

#include <stdlib.h>

/* Samples closer than this are one: they come from nodes that a crest has swept together. */
#define NEAR 1e-9
/* Samples repeated on each side of a period, enough for any stencil and for finding kinks. */
#define OVERLAP 24

typedef struct sample_data {
    ch_samples samples;
    double left, period; /* 0 if not periodic */
    size_t cell;         /* of `fit`, unless that has no points */
    ch_interpolant fit;
    bool monotone;
} sample_data;

static void fit_cell(sample_data *data, size_t cell) {
    const ch_samples *samples = &data->samples;
    const double *x = samples->x.items, *w = samples->w.items;
    const double *bound = samples->bounds.items +
                          ch_locate(samples->bounds.items, samples->bounds.count, (double)cell);
    size_t first = (size_t)bound[0], last = (size_t)bound[1];
    ch_interpolant_fit(&data->fit, x, w, first, last, cell, (x[cell] + x[cell + 1]) / 2,
                       1e-15 * samples->height);
    double rise = w[cell + 1] - w[cell];
    double before = cell > first ? w[cell] - w[cell - 1] : -rise;
    double after = cell + 1 < last ? w[cell + 2] - w[cell + 1] : -rise;
    data->monotone = before * after >= 0 && before * rise >= 0 && after * rise >= 0;
    data->cell = cell;
    /* A crest that turns within a sample or two can fit a polynomial well, and still be another. */
    if (cell > first && samples->height > 0) {
        double left = x[cell] - x[cell - 1], right = x[cell + 1] - x[cell];
        double turn =
            ch_min(1, fabs(rise / right - before / left) * ch_min(left, right) / samples->height);
        double square = turn * turn;
        data->fit.doubt =
            ch_max(data->fit.doubt, 0.05 * samples->height * square * square * square * square);
    }
}

static double evaluate(void *context, double at) {
    sample_data *data = context;
    const double *x = data->samples.x.items, *w = data->samples.w.items;
    size_t last = data->samples.x.count - 1;
    if (data->period > 0)
        at = ch_wrap(at, data->left, data->period);
    if (at <= x[0] || at >= x[last]) {
        size_t end = at <= x[0] ? 0 : last;
        return w[end] * exp(-fabs(at - x[end]));
    }
    if (!data->fit.points || at < x[data->cell] || at >= x[data->cell + 1])
        fit_cell(data, ch_locate(x, last + 1, at));
    double value = ch_interpolant_at(&data->fit, at).w, a = w[data->cell], b = w[data->cell + 1];
    /* Data that only rises or only falls gets no new peak. */
    return data->monotone ? ch_clamp(value, ch_min(a, b), ch_max(a, b)) : value;
}

static void release(void *context) {
    ch_samples_free(&((sample_data *)context)->samples);
    free(context);
}

static bool take_distinct(ch_job *job, ch_samples *samples) {
    const cuspon_initial *initial = &job->problem->initial;
    samples->height = ch_largest_magnitude(initial->w, initial->sample_count);
    for (size_t i = 0; i < initial->sample_count; i++) {
        size_t count = samples->x.count;
        if (count && initial->x[i] <= samples->x.items[count - 1] + NEAR)
            samples->doubt =
                ch_max(samples->doubt, fabs(initial->w[i] - samples->w.items[count - 1]));
        else if (!ch_samples_append(job, samples, initial->x[i], initial->w[i]))
            return false;
    }
    return samples->x.count >= CUSPON_MIN_SAMPLES ||
           ch_job_refuse(job, "/initial/x", "initial.x needs at least %d points that are %g apart.",
                         CUSPON_MIN_SAMPLES, NEAR);
}

static bool check_decay(ch_job *job, const ch_samples *samples) {
    for (int side = 0; side < 2; side++) {
        size_t i = side ? samples->x.count - 1 : 0;
        if (fabs(samples->w.items[i]) > CH_HIGHEST_END * samples->height)
            return ch_job_refuse(job, "/initial/w",
                                 "The samples do not decay: w is %.6g at their end, x = %.6g. "
                                 "Extend them until w is near 0, or set mesh.boundary to periodic "
                                 "with one period as mesh.domain.",
                                 samples->w.items[i], samples->x.items[i]);
    }
    return true;
}

/* The samples may cover any one period, with its right end or without. Drops that end. */
static bool check_period(ch_job *job, ch_samples *samples, double period) {
    const double *x = samples->x.items, *w = samples->w.items;
    size_t last = samples->x.count - 1;
    double gap = x[0] + period - x[last], steepest = 0, jump = fabs(w[last] - w[0]);
    double slack = ch_min(1e-6 * period, 0.01 * (x[last] - x[last - 1]) + NEAR);
    if (gap < -slack)
        return ch_job_refuse(job, "/initial/x",
                             "The samples span %.9g, which is more than the period of mesh.domain, "
                             "%.9g. Give one period of them.",
                             x[last] - x[0], period);
    for (size_t i = 0; i < last; i++)
        steepest = ch_max(steepest, fabs(w[i + 1] - w[i]) / (x[i + 1] - x[i]));
    if (jump > 2 * steepest * fabs(gap) + CH_PERIODIC_MISMATCH * samples->height)
        return ch_job_refuse(job, "/initial/w",
                             "The samples are not periodic on mesh.domain: w is %.9g at the first "
                             "and %.9g at the last. Make the domain a whole number of periods.",
                             w[0], w[last]);
    if (gap <= slack) {
        samples->doubt = ch_max(samples->doubt, jump);
        samples->x.count = samples->w.count = last;
    }
    return true;
}

/* Lays the samples over the domain and OVERLAP more on each side. */
static bool unroll(ch_job *job, const ch_samples *one, const sample_data *data, ch_samples *out) {
    long long count = (long long)one->x.count;
    double turns = floor((data->left - one->x.items[0]) / data->period);
    long long start =
        (long long)ch_locate(one->x.items, one->x.count, data->left - turns * data->period);
    out->height = one->height;
    for (long long i = start - OVERLAP; i <= start + count + OVERLAP; i++) {
        long long index = (i % count + count) % count, extra = (i - index) / count;
        double x = one->x.items[index] + (turns + (double)extra) * data->period;
        if (!ch_samples_append(job, out, x, one->w.items[index]))
            return false;
    }
    return true;
}

static bool tabulate(ch_job *job, ch_profile *profile, sample_data *data) {
    const ch_samples *samples = &data->samples;
    const double *x = samples->x.items;
    size_t last = samples->x.count - 1;
    double from = data->period > 0 ? data->left : x[0];
    double to = data->period > 0 ? data->left + data->period : x[last];
    for (size_t cell = 0; cell < last; cell++) {
        double low = ch_max(x[cell], from), high = ch_min(x[cell + 1], to);
        if (low >= high)
            continue;
        fit_cell(data, cell);
        profile->uncertainty = ch_max(profile->uncertainty, data->fit.doubt);
        size_t parts = last < 4096 ? 2 : 1;
        for (size_t i = 0; i < parts + (high == to); i++) {
            double at = low + (high - low) * (double)i / (double)parts;
            ch_point point = ch_interpolant_at(&data->fit, at);
            point.w = i && i < parts ? evaluate(data, at) : point.w;
            if (!ch_profile_append(job, profile, point))
                return false;
        }
        if (!ch_job_poll(job, profile->cost))
            return false;
    }
    for (size_t i = 0; i < samples->bounds.count; i++) {
        size_t index = (size_t)samples->bounds.items[i];
        bool faint = (index == 0 || index == last) &&
                     fabs(samples->w.items[index]) <= 1e-5 * samples->height;
        if (!faint && x[index] >= from && x[index] <= to &&
            !ch_list_append(job, &profile->breaks, x[index]))
            return false;
        if (index > 0 && index < last && isnan(profile->kink))
            profile->kink = x[index];
    }
    /* Where the terms fall so slowly that this much is left, the sum of the rest is larger still.
     */
    double left_open = profile->uncertainty, height = samples->height;
    if (left_open > 0)
        profile->uncertainty = ch_clamp(left_open * ch_min(8, 1 + 1e5 * left_open / height), 0,
                                        ch_max(left_open, height / 2));
    if (data->period == 0)
        profile->uncertainty += ch_max(fabs(samples->w.items[0]), fabs(samples->w.items[last]));
    return true;
}

bool ch_profile_from_samples(ch_job *job, ch_profile *profile) {
    const cuspon_mesh *mesh = &job->problem->mesh;
    sample_data *data = ch_job_allocate(job, 1, sizeof *data);
    if (!data)
        return false;
    profile->data = data;
    profile->release = release;
    profile->evaluate = evaluate;
    profile->cost = 500;
    ch_samples given = {0}, unrolled = {0};
    bool ok = take_distinct(job, &given);
    if (mesh->boundary == CUSPON_PERIODIC) {
        data->left = mesh->domain[0];
        data->period = mesh->domain[1] - mesh->domain[0];
        ok = ok && check_period(job, &given, data->period) &&
             unroll(job, &given, data, &unrolled) &&
             ch_samples_mark_kinks(job, &unrolled, &data->samples);
    } else {
        ok = ok && check_decay(job, &given) && ch_samples_mark_kinks(job, &given, &data->samples);
    }
    profile->uncertainty = ch_max(given.doubt, data->samples.doubt);
    ch_samples_free(&given);
    ch_samples_free(&unrolled);
    return ok && tabulate(job, profile, data);
}
