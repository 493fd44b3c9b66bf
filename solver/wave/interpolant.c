#include "wave/interpolant.h"

#include <string.h>

/* How much smoother one side must be before the stencil leaves the centre for it. */
#define BIAS 4.0

/* The divided differences that start at each end of the stencil low..high. */
typedef struct stencil {
    size_t low, high;
    double from_low[CH_INTERPOLANT_POINTS], from_high[CH_INTERPOLANT_POINTS];
} stencil;

/* Writes the differences that would start at the next sample on one side; returns the highest. */
static double extend(const stencil *s, const double *x, const double *w, bool left, double *out) {
    size_t count = s->high - s->low + 1, next = left ? s->low - 1 : s->high + 1;
    const double *old = left ? s->from_low : s->from_high;
    out[0] = w[next];
    for (size_t j = 1; j <= count; j++)
        out[j] = (old[j - 1] - out[j - 1]) / (x[left ? next + j : next - j] - x[next]);
    return out[count];
}

/* Takes in one more sample and returns its index. */
static size_t grow(stencil *s, const double *x, const double *w, size_t first, size_t last,
                   size_t cell) {
    size_t count = s->high - s->low + 1;
    double lower[CH_INTERPOLANT_POINTS], upper[CH_INTERPOLANT_POINTS];
    bool left = s->low > first, right = s->high < last;
    double by_left = left ? fabs(extend(s, x, w, true, lower)) : 0;
    double by_right = right ? fabs(extend(s, x, w, false, upper)) : 0;
    if (left && right)
        left =
            cell - s->low < s->high - cell ? by_left <= BIAS * by_right : BIAS * by_left < by_right;
    memcpy(left ? s->from_low : s->from_high, left ? lower : upper, (count + 1) * sizeof(double));
    s->from_low[count] = s->from_high[count] = left ? lower[count] : upper[count];
    return left ? --s->low : ++s->high;
}

void ch_interpolant_fit(ch_interpolant *fit, const double *x, const double *w, size_t first,
                        size_t last, size_t cell, double probe, double noise) {
    double slope = (w[cell + 1] - w[cell]) / (x[cell + 1] - x[cell]);
    stencil s = {cell, cell + 1, {w[cell], slope}, {w[cell + 1], slope}};
    *fit = (ch_interpolant){.points = 2, .x = {x[cell], x[cell + 1]}, .series = {w[cell], slope}};
    double product = (probe - x[cell]) * (probe - x[cell + 1]);
    double previous = fabs(w[cell + 1] - w[cell]) / 4;
    double later = 0; /* terms that grow again are noise in the samples, or detail between them */
    fit->doubt = INFINITY;
    /* One term can vanish by symmetry, so terms are judged in pairs. */
    for (size_t n = 2; n < CH_INTERPOLANT_POINTS && s.high - s.low < last - first; n++) {
        fit->x[n] = x[grow(&s, x, w, first, last, cell)];
        fit->series[n] = s.from_low[n];
        double term = fabs(fit->series[n] * product),
               pair = term + (n > 2 ? previous / 2 : INFINITY);
        if (n <= 3 || pair < fit->doubt) {
            fit->doubt = n == 2 ? INFINITY : pair;
            fit->points = n + 1;
            later = 0;
        } else if (n < fit->points + 2) {
            later = ch_max(later, term);
        }
        product *= probe - fit->x[n];
        previous = term;
        if (fit->doubt <= noise || pair > 30 * fit->doubt)
            break;
    }
    if (isinf(fit->doubt))
        fit->doubt = previous;
    fit->doubt = 1.5 * fit->doubt + 3 * later;
}

ch_point ch_interpolant_at(const ch_interpolant *fit, double x) {
    ch_point point = {.x = x};
    for (size_t i = fit->points; i-- > 0;) {
        double offset = x - fit->x[i];
        point.curvature = point.curvature * offset + 2 * point.slope;
        point.slope = point.slope * offset + point.w;
        point.w = point.w * offset + fit->series[i];
    }
    return point;
}
