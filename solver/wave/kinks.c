/* A kink is a spike in the momentum w - w_xx. It shows at one sample, or at the two around it, and
 * stands where the curves from its left and its right cross. */
#include "wave/kinks.h"

#include "wave/interpolant.h"

#include <stdlib.h>

/* How far a spike must stand above its neighbours, and its least jump in slope over the height. */
#define CONTRAST 6.0
#define LEAST_JUMP 1e-3

bool ch_samples_append(ch_job *job, ch_samples *samples, double x, double w) {
    return ch_list_append(job, &samples->x, x) && ch_list_append(job, &samples->w, w);
}

void ch_samples_free(ch_samples *samples) {
    free(samples->x.items);
    free(samples->w.items);
    free(samples->bounds.items);
}

/* The fall in slope at sample i, if each cell held a combination of exp(x) and exp(-x). */
static double momentum(const double *x, const double *w, size_t i) {
    double before = ch_min(x[i] - x[i - 1], 30), after = ch_min(x[i + 1] - x[i], 30);
    return (w[i] - w[i - 1]) / sinh(before) + (w[i] - w[i + 1]) / sinh(after) +
           w[i] * (tanh(before / 2) + tanh(after / 2));
}

static bool is_spike(const ch_samples *samples, const double *m, size_t i) {
    const double *x = samples->x.items;
    double jump = fabs(m[i] + m[i + 1]), width = (x[i + 2] - x[i] + x[i + 1] - x[i - 1]) / 4;
    if (jump < LEAST_JUMP * samples->height || jump * width < 1e-8 * samples->height ||
        jump < 0.5 * (fabs(m[i]) + fabs(m[i + 1])))
        return false;
    for (size_t j = i - 2; j <= i + 3; j++) {
        if (j == i || j == i + 1 || j == 0 || j + 1 >= samples->x.count)
            continue;
        if (CONTRAST * fabs(m[j]) * width > jump * (x[j + 1] - x[j - 1]) / 2)
            return false;
    }
    return true;
}

/* The kink in cell i, given that samples from `first` to `last` hold no other. */
static ch_point locate(const ch_samples *samples, const double *m, size_t first, size_t last,
                       size_t i, double *doubt) {
    const double *x = samples->x.items, *w = samples->w.items;
    double noise = 1e-15 * samples->height, low = x[i], high = x[i + 1];
    ch_interpolant left, right;
    ch_interpolant_fit(&left, x, w, first, i, i - 1, high, noise);
    ch_interpolant_fit(&right, x, w, i + 1, last, i + 1, low, noise);
    double at_low = w[i] - ch_interpolant_at(&right, low).w;
    double at_high = ch_interpolant_at(&left, high).w - w[i + 1];
    size_t nearer = fabs(m[i]) > fabs(m[i + 1]) ? i : i + 1;
    double miss = fabs(nearer == i ? at_low : at_high);
    if (miss <= 4 * (nearer == i ? right.doubt : left.doubt) + 8 * noise || at_low * at_high >= 0) {
        *doubt = miss;
        return (ch_point){.x = x[nearer], .w = w[nearer]};
    }
    for (int iteration = 0; iteration < 52; iteration++) {
        double middle = (low + high) / 2;
        double gap = ch_interpolant_at(&left, middle).w - ch_interpolant_at(&right, middle).w;
        *(gap * at_low > 0 ? &low : &high) = middle;
    }
    *doubt = left.doubt + right.doubt;
    return ch_interpolant_at(&left, low);
}

static bool mark(ch_job *job, const ch_samples *given, const double *m, ch_samples *marked) {
    const double *x = given->x.items, *w = given->w.items;
    size_t count = given->x.count, first = 0;
    double pending = NAN; /* a kink on the next sample */
    for (size_t i = 0; i < count; i++) {
        if (!ch_samples_append(job, marked, x[i], w[i]) || !ch_job_poll(job, 30))
            return false;
        bool bound = i == 0 || i + 1 == count || x[i] == pending;
        if (!bound && i >= first + 2 && i + 3 < count && is_spike(given, m, i)) {
            size_t last = i + 3;
            while (last < i + CH_INTERPOLANT_POINTS && last + 1 < count &&
                   !(last + 3 < count && is_spike(given, m, last)))
                last++;
            double doubt = 0;
            ch_point kink = locate(given, m, first, last, i, &doubt);
            /* Flanks that are not quite smooth may belong to a rounded crest, which stands lower.
             */
            double rounded = fabs(m[i] + m[i + 1]) * (x[i + 1] - x[i]) / 4;
            marked->doubt = ch_max(marked->doubt, ch_clamp(rounded, doubt, 40 * doubt));
            first = i + 1;
            pending = kink.x;
            bound = kink.x < x[i + 1];
            if (bound && kink.x > x[i] && !ch_samples_append(job, marked, kink.x, kink.w))
                return false;
        }
        if (bound && !ch_list_append(job, &marked->bounds, (double)marked->x.count - 1))
            return false;
    }
    return true;
}

bool ch_samples_mark_kinks(ch_job *job, const ch_samples *given, ch_samples *marked) {
    size_t count = given->x.count;
    double *m = ch_job_doubles(job, count);
    bool ok = m != NULL;
    for (size_t i = 1; ok && i + 1 < count; i++) {
        m[i] = momentum(given->x.items, given->w.items, i);
        ok = ch_job_poll(job, 100);
    }
    marked->height = given->height;
    ok = ok && mark(job, given, m, marked);
    free(m);
    return ok;
}
