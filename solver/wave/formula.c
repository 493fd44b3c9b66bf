/* Finds where a formula's wave lives. It is scanned on round numbers, ever more thinly out to
 * FARTHEST, and each peak that the scan only grazes is climbed. */
#include "wave/profile.h"

#include <stdlib.h>

#define FARTHEST 1e5
#define NEGLIGIBLE 1e-14
#define DOMAIN_POINTS 1024

typedef struct formula_data {
    cuspon_function function;
    double range[2]; /* where the formula is trusted */
    double ends[2];  /* its values there */
    bool periodic;
} formula_data;

typedef struct scan {
    ch_list x, size; /* |w|, or NAN where it is not finite */
    ch_list peaks;   /* edges that fence in each narrow peak */
    double height;
} scan;

static double raw(const formula_data *data, double x) {
    return data->function.evaluate(data->function.context, x);
}

static double evaluate(void *context, double x) {
    const formula_data *data = context;
    if (x >= data->range[0] && x <= data->range[1])
        return raw(data, x);
    if (data->periodic)
        return raw(data, ch_wrap(x, data->range[0], data->range[1] - data->range[0]));
    int side = x > data->range[1];
    return data->ends[side] * exp(-fabs(x - data->range[side]));
}

static bool add_point(ch_job *job, const formula_data *data, scan *s, double x) {
    double size = fabs(raw(data, x));
    size = isfinite(size) ? size : NAN;
    s->height = ch_max(s->height, size);
    return ch_list_append(job, &s->x, x) && ch_list_append(job, &s->size, size) &&
           ch_job_poll(job, 2000);
}

static double scan_step(double distance) {
    return distance < 20    ? 0.125
           : distance < 100 ? 0.5
           : distance < 1e3 ? 5
           : distance < 1e4 ? 50
                            : 1e3;
}

static bool scan_line(ch_job *job, const formula_data *data, scan *s) {
    double x = -FARTHEST;
    while (x < FARTHEST) {
        if (!add_point(job, data, s, x))
            return false;
        x += scan_step(x < 0 ? -x - 0.01 : x);
    }
    return add_point(job, data, s, FARTHEST);
}

static bool scan_domain(ch_job *job, const formula_data *data, scan *s) {
    const double *range = data->range;
    for (size_t i = 0; i < DOMAIN_POINTS; i++)
        if (!add_point(job, data, s, range[0] + (range[1] - range[0]) * (double)i / DOMAIN_POINTS))
            return false;
    return add_point(job, data, s, range[1]);
}

/* Halves the step about a local maximum until its neighbours are nearly as high. */
static bool climb(ch_job *job, const formula_data *data, scan *s, size_t i) {
    double x = s->x.items[i], size = s->size.items[i];
    double step = ch_max(x - s->x.items[i - 1], s->x.items[i + 1] - x);
    for (int halvings = 0; halvings < 30; halvings++) {
        step /= 2;
        double left = fabs(evaluate((void *)data, x - step)),
               right = fabs(evaluate((void *)data, x + step));
        if (ch_min(left, right) > size / 2 && ch_max(left, right) < 2 * size)
            break;
        x = ch_max(left, right) <= size ? x : left > right ? x - step : x + step;
        size = ch_max(size, ch_max(left, right));
    }
    if (!isfinite(size) || size <= NEGLIGIBLE * s->height)
        return true;
    s->size.items[i] = size;
    s->height = ch_max(s->height, size);
    return ch_list_append(job, &s->peaks, x + step * 0.37);
}

static bool climb_peaks(ch_job *job, const formula_data *data, scan *s) {
    const double *size = s->size.items;
    for (size_t i = 1; i + 1 < s->x.count; i++)
        if (size[i] > size[i - 1] && size[i] >= size[i + 1] &&
            size[i] > 4 * ch_min(size[i - 1], size[i + 1]) && !climb(job, data, s, i))
            return false;
    return true;
}

/* Far out, a formula such as exp(x) / cosh(x)^2 overflows after it has died away. Anywhere else, a
 * value that is not finite is kept inside the range, where tabulating reports it. */
static void find_support(const scan *s, size_t *first, size_t *last) {
    *first = s->x.count;
    *last = 0;
    for (size_t i = 0; i < s->x.count; i++) {
        double size = s->size.items[i];
        if (size > NEGLIGIBLE * s->height || (isnan(size) && fabs(s->x.items[i]) <= 5)) {
            *first = *first < i ? *first : i;
            *last = i;
        }
    }
    if (*first > *last) {
        *first = ch_locate(s->x.items, s->x.count, -10);
        *last = ch_locate(s->x.items, s->x.count, 10);
    }
    *first -= *first > 0;
    *last += *last + 1 < s->x.count;
    /* One more on each side, in case the wave ends in a kink just there. */
    *first -= *first > 0 && s->size.items[*first] == 0 && s->size.items[*first - 1] == 0;
    *last += *last + 1 < s->x.count && s->size.items[*last] == 0 && s->size.items[*last + 1] == 0;
}

/* Whether the wave, however low, has stopped falling at the end of the scan. */
static bool is_level(const formula_data *data, int side, double height) {
    double x = data->range[side], size = fabs(data->ends[side]);
    double nearer = ch_max(fabs(raw(data, x / 10)), fabs(raw(data, x / 73)));
    return fabs(x) == FARTHEST && size > 1e-12 * height && size > 0.7 * nearer;
}

static bool check_ends(ch_job *job, const formula_data *data, double height) {
    bool given = job->problem->mesh.has_domain;
    if (data->periodic && fabs(data->ends[1] - data->ends[0]) > CH_PERIODIC_MISMATCH * height)
        return ch_job_refuse(job, "/initial/w",
                             "The wave is not periodic on mesh.domain: it is %.9g at the left end "
                             "and %.9g at the right. Make the domain a whole number of periods, "
                             "to 7 digits or more.",
                             data->ends[0], data->ends[1]);
    for (int side = 0; side < 2 && !data->periodic; side++)
        if (fabs(data->ends[side]) > (given ? CH_HIGHEST_END : 1e-4) * height ||
            (!given && is_level(data, side, height)))
            return ch_job_refuse(
                job, "/initial/w",
                "The wave does not decay: it is %.6g at x = %.6g. %s, or set "
                "mesh.boundary to periodic with one period as mesh.domain.",
                data->ends[side], data->range[side],
                given
                    ? "Widen mesh.domain"
                    : "Make it fall to 0 on both sides, give mesh.domain if it lives that far out");
    return true;
}

/* What the formula holds beyond a given domain that the tails do not. */
static double beyond_domain(formula_data *data) {
    double most = 0;
    for (int side = 0; side < 2; side++) {
        double distance = 0.125;
        while (distance < 1e3) {
            double x = data->range[side] + (side ? distance : -distance), w = raw(data, x);
            most = ch_max(most, fabs((isfinite(w) ? w : 0) - evaluate(data, x)));
            distance += 2 * scan_step(distance);
        }
    }
    return most;
}

static bool survey(ch_job *job, ch_profile *profile, scan *s) {
    formula_data *data = profile->data;
    bool given = job->problem->mesh.has_domain;
    if (!(given ? scan_domain(job, data, s) : scan_line(job, data, s)) ||
        !climb_peaks(job, data, s))
        return false;
    size_t first = 0, last = s->x.count - 1, stride = given ? 32 : 16;
    if (!given)
        find_support(s, &first, &last);
    for (int side = 0; side < 2; side++) {
        data->range[side] = s->x.items[side ? last : first];
        data->ends[side] = raw(data, data->range[side]);
    }
    if (isfinite(data->ends[0]) && isfinite(data->ends[1]) && !check_ends(job, data, s->height))
        return false;
    ch_list *edges = &s->peaks;
    for (size_t i = 0; i < edges->count; i++)
        edges->items[i] = ch_clamp(edges->items[i], data->range[0], data->range[1]);
    for (size_t i = first; i <= last; i++)
        if ((i % stride == 0 || i == first || i == last) &&
            !ch_list_append(job, edges, s->x.items[i]))
            return false;
    ch_sort(edges->items, edges->count);
    if (!ch_profile_tabulate(job, profile, edges, s->height))
        return false;
    if (data->periodic)
        profile->uncertainty += fabs(data->ends[1] - data->ends[0]);
    else
        profile->outside = given ? beyond_domain(data) : ch_largest_magnitude(data->ends, 2);
    return true;
}

bool ch_profile_from_formula(ch_job *job, ch_profile *profile) {
    const cuspon_mesh *mesh = &job->problem->mesh;
    formula_data *data = ch_job_allocate(job, 1, sizeof *data);
    if (!data)
        return false;
    *data = (formula_data){.function = job->problem->initial.function,
                           .range = {mesh->has_domain ? mesh->domain[0] : -FARTHEST,
                                     mesh->has_domain ? mesh->domain[1] : FARTHEST},
                           .periodic = mesh->boundary == CUSPON_PERIODIC};
    profile->data = data;
    profile->evaluate = evaluate;
    profile->cost = 1000; /* a long formula's */
    scan s = {0};
    bool ok = survey(job, profile, &s);
    if (ok && s.height == 0 && !mesh->has_domain)
        ch_job_warn(job, "no-wave-found", NAN,
                    "The formula is 0 wherever it was tried between x = %g and %g. If its wave is "
                    "narrow or far away, give mesh.domain around it.",
                    -FARTHEST, FARTHEST);
    free(s.x.items);
    free(s.size.items);
    free(s.peaks.items);
    return ok;
}
