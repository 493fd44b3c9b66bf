/* Tabulates a function that can only be evaluated. Each panel is halved until a Chebyshev series
 * holds the function to round-off, and the series gives its derivatives. A smooth function's series
 * converges abruptly; one that converges slowly as the panels shrink, or differs between two
 * neighbours, marks a break. */
#include "wave/profile.h"

#include <float.h>

#define DEGREE 16
#define RESOLVED 1e-13  /* of the height */
#define NOISY 1e-8      /* of the height: rounding in the formula may reach this */
#define NEAR 1e-6       /* breaks closer than this are one */
#define MOST_PANELS 2e5 /* over three million points */

typedef struct panel {
    double left, right, tail;
    double w[DEGREE + 1], series[DEGREE + 1];
} panel;

typedef struct survey {
    ch_job *job;
    ch_profile *profile;
    double height, cosine[2 * DEGREE];
    size_t panels;
    ch_point end, end_noise; /* of the last panel */
    double break_width;      /* how well the last break is known */
} survey;

static double position(const survey *s, const panel *p, size_t i) {
    return i == DEGREE ? p->right : p->left + (p->right - p->left) * (1 - s->cosine[i]) / 2;
}

/* The sum of terms[j] cos(pi i j / DEGREE). */
static double cosine_sum(const survey *s, const double *terms, size_t i) {
    double sum = 0;
    for (size_t j = 0; j <= DEGREE; j++)
        sum += terms[j] * s->cosine[i * j % (2 * (size_t)DEGREE)];
    return sum;
}

static bool sample(survey *s, panel *p, double left, double right) {
    double weighted[DEGREE + 1];
    p->left = left;
    p->right = right;
    for (size_t i = 0; i <= DEGREE; i++) {
        double x = position(s, p, i);
        p->w[i] = ch_profile_at(s->profile, x);
        if (!isfinite(p->w[i]))
            return ch_job_refuse(s->job, s->profile->field,
                                 "The wave is not finite at x = %.9g. Give it a value there, for "
                                 "instance with a condition such as x > 0 ? sqrt(x) : 0.",
                                 x);
        weighted[i] = p->w[i] * (i % DEGREE ? 2.0 : 1.0) / DEGREE;
        s->height = ch_max(s->height, fabs(p->w[i]));
    }
    for (size_t j = 0; j <= DEGREE; j++)
        p->series[j] = cosine_sum(s, weighted, j) / (j % DEGREE ? 1 : 2);
    p->tail = ch_largest_magnitude(p->series + DEGREE - 2, 3);
    if ((double)++s->panels > MOST_PANELS)
        return ch_job_refuse(s->job, s->profile->field,
                             "The wave has more detail than a mesh can hold, near x = %.9g. Smooth "
                             "it, or give a shorter mesh.domain.",
                             left);
    return ch_job_poll(s->job, (DEGREE + 1) * s->profile->cost + 500);
}

/* The series runs from the left end at +1 to the right end at -1. */
static void differentiate(const double *series, double width, double *derivative) {
    double next = 0, after = 0;
    derivative[DEGREE] = 0;
    for (size_t j = DEGREE; j > 0; j--) {
        double term = after - 4 * (double)j * series[j] / width;
        after = next;
        next = derivative[j - 1] = term;
    }
    derivative[0] /= 2;
}

static double rounding(const survey *s, const panel *p) {
    double rise = fabs(p->series[1]) + fabs(p->series[2]);
    return 4 * DBL_EPSILON *
           (s->height + fabs(p->left) * ch_min(rise / (p->right - p->left), 1e4 * s->height));
}

static bool note_break(survey *s, double x, double width) {
    ch_list *breaks = &s->profile->breaks;
    double *last = breaks->count ? &breaks->items[breaks->count - 1] : NULL;
    if (last && x - *last < NEAR + 4 * (width + s->break_width)) {
        *last = width < s->break_width ? x : *last;
        s->break_width = ch_min(s->break_width, width);
        return true;
    }
    s->break_width = width;
    return ch_list_append(s->job, breaks, x);
}

static bool accept(survey *s, const panel *p, bool singular) {
    double width = p->right - p->left, slope[DEGREE + 1], curvature[DEGREE + 1];
    double noise = p->tail + rounding(s, p);
    ch_point doubt = {.slope = 3e3 * noise / width, .curvature = 1e6 * noise / (width * width)};
    differentiate(p->series, width, slope);
    differentiate(slope, width, curvature);
    for (size_t i = 0; i <= DEGREE; i++) {
        ch_point point = {position(s, p, i), p->w[i], cosine_sum(s, slope, i),
                          cosine_sum(s, curvature, i)};
        if (i == 0 && s->profile->count &&
            (fabs(point.slope - s->end.slope) > doubt.slope + s->end_noise.slope ||
             fabs(point.curvature - s->end.curvature) > doubt.curvature + s->end_noise.curvature) &&
            !note_break(s, p->left, 0))
            return false;
        s->end = point;
        point.slope = fabs(point.slope) > doubt.slope ? point.slope : 0;
        point.curvature = fabs(point.curvature) > doubt.curvature ? point.curvature : 0;
        if ((i || !s->profile->count) && !ch_profile_append(s->job, s->profile, point))
            return false;
    }
    s->end_noise = doubt;
    return !singular || note_break(s, p->left + width / 2, width);
}

/* The recursion is as deep as a panel can be halved, about 60 calls. */
static bool divide(survey *s, const panel *p, double parent_tail) { /* NOLINT(misc-no-recursion) */
    double width = p->right - p->left, middle = p->left + width / 2;
    if (p->tail <= RESOLVED * s->height + rounding(s, p))
        return accept(s, p,
                      (p->tail > parent_tail / 64 && p->tail > 2 * rounding(s, p)) ||
                          width < NEAR / 100);
    if (width < 64 * DBL_EPSILON * (1 + fabs(middle))) {
        if (fabs(p->w[DEGREE] - p->w[0]) + p->tail > 1e-6 * s->height)
            return ch_job_refuse(s->job, s->profile->field,
                                 "The wave jumps or is unbounded at x = %.9g, so its energy is "
                                 "infinite. Make it continuous there, for instance with tanh.",
                                 fabs(middle) < 1e-12 ? 0 : middle);
        return accept(s, p, true);
    }
    panel halves[2];
    if (!sample(s, &halves[0], p->left, middle) || !sample(s, &halves[1], middle, p->right))
        return false;
    if (p->tail < NOISY * s->height && ch_min(halves[0].tail, halves[1].tail) > p->tail / 8) {
        s->profile->uncertainty = ch_max(s->profile->uncertainty, 4 * p->tail);
        return accept(s, p, false);
    }
    return divide(s, &halves[0], p->tail) && divide(s, &halves[1], p->tail);
}

static bool is_kink(const ch_profile *profile, double x, double height) {
    const double step = 1e-5;
    double near = ch_profile_at(profile, x + step) + ch_profile_at(profile, x - step);
    double far = ch_profile_at(profile, x + 2 * step) + ch_profile_at(profile, x - 2 * step);
    return fabs(4 * near - far - 6 * ch_profile_at(profile, x)) > 2e-5 * step * height;
}

bool ch_profile_tabulate(ch_job *job, ch_profile *profile, const ch_list *edges, double height) {
    survey s = {.job = job, .profile = profile, .height = height};
    for (size_t i = 0; i < 2 * (size_t)DEGREE; i++)
        s.cosine[i] = cos(CH_PI * (double)i / DEGREE);
    for (size_t i = 0; i + 1 < edges->count; i++) {
        panel p;
        if (edges->items[i + 1] > edges->items[i] &&
            !(sample(&s, &p, edges->items[i], edges->items[i + 1]) && divide(&s, &p, INFINITY)))
            return false;
    }
    for (size_t i = 0; i < profile->breaks.count && isnan(profile->kink); i++)
        if (is_kink(profile, profile->breaks.items[i], s.height))
            profile->kink = profile->breaks.items[i];
    return true;
}
