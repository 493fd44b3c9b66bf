/* The rules for the initial wave. */
#include "check/check.h"
#include "exact/solitons.h"

#include <stdio.h>

/* A soliton needs this much room between p and both 0 and c, relative to c. */
#define LEAST_RATIO 1e-6
#define LEAST_DEFICIT 1e-12

typedef struct field_name {
    char text[64];
} field_name;

static field_name wave_field(size_t index, const char *member) {
    field_name name;
    (void)snprintf(name.text, sizeof name.text, "/initial/waves/%zu/%s", index, member);
    return name;
}

static const char *measure_name(const cuspon_wave *wave) {
    return wave->measure == CUSPON_P ? "p" : wave->measure == CUSPON_SPEED ? "speed" : "amplitude";
}

static bool is_held(ch_wavenumber number) {
    return number.ratio >= LEAST_RATIO && number.ratio <= 1 / LEAST_RATIO &&
           fabs(number.deficit) >= LEAST_DEFICIT;
}

static void explain_soliton(ch_checker *checker, size_t index, ch_wavenumber number) {
    const cuspon_wave *wave = &checker->problem->initial.waves[index];
    double kappa = checker->problem->kappa;
    field_name field = wave_field(index, measure_name(wave));
    if (isnan(number.ratio) && wave->measure == CUSPON_SPEED)
        ch_check_fail(checker, field.text,
                      "No wave has speed %.15g: a soliton's is above 2 kappa = %.15g, and a "
                      "cuspon's is negative.",
                      wave->value, 2 * kappa);
    else if (isnan(number.ratio) && wave->measure == CUSPON_P)
        ch_check_fail(checker, field.text,
                      "No wave has p = %.15g: a soliton's is between 0 and 1 / kappa = %.15g, and "
                      "a cuspon's is above that.",
                      wave->value, 1 / kappa);
    else if (fabs(number.deficit) < LEAST_DEFICIT)
        ch_check_fail(checker, field.text,
                      "This wave is over %g times kappa in height, which is a peakon to "
                      "round-off. Use initial.type peakons with kappa 0.",
                      2 / LEAST_DEFICIT);
    else
        ch_check_fail(checker, field.text,
                      "This wave is too low to tell from still water: its amplitude must be at "
                      "least %g times kappa in size.",
                      2 * LEAST_RATIO * LEAST_RATIO);
}

static void check_soliton(ch_checker *checker, size_t index) {
    const cuspon_wave *waves = checker->problem->initial.waves;
    double kappa = checker->problem->kappa;
    ch_wavenumber number = ch_wavenumber_of(&waves[index], kappa);
    if (!is_held(number)) {
        explain_soliton(checker, index, number);
        return;
    }
    checker->has_cuspon |= number.deficit < 0;
    checker->largest_ratio = ch_max(checker->largest_ratio, number.ratio);
    for (size_t j = 0; j < index; j++) {
        ch_wavenumber other = ch_wavenumber_of(&waves[j], kappa);
        if (is_held(other) && fabs(other.deficit - number.deficit) <= 1e-12 * fabs(other.deficit)) {
            ch_check_fail(checker, wave_field(index, measure_name(&waves[index])).text,
                          "Waves %zu and %zu have the same speed, and no exact solution holds two "
                          "such. Change one a little, or give the sum as an expression.",
                          j, index);
            return;
        }
    }
}

static void check_waves(ch_checker *checker, bool solitons) {
    const cuspon_initial *initial = &checker->problem->initial;
    size_t most = solitons ? CUSPON_MAX_SOLITONS : CUSPON_MAX_PEAKONS;
    if (!initial->waves || initial->wave_count < 1 || initial->wave_count > most) {
        ch_check_fail(checker, "/initial/waves", "initial.waves must hold 1 to %zu waves.", most);
        return;
    }
    for (size_t i = 0; i < initial->wave_count; i++) {
        const cuspon_wave *wave = &initial->waves[i];
        if (!(fabs(wave->position) <= CH_FARTHEST))
            ch_check_fail(checker, wave_field(i, "position").text,
                          "A wave's position must be within %g of 0.", CH_FARTHEST);
        if (!(fabs(wave->value) <= CH_LARGEST))
            ch_check_fail(checker, wave_field(i, measure_name(wave)).text,
                          "A wave's %s must be at most %g in size.", measure_name(wave),
                          CH_LARGEST);
        else if (!solitons && wave->measure != CUSPON_AMPLITUDE)
            ch_check_fail(checker, wave_field(i, measure_name(wave)).text,
                          "A peakon is given by its amplitude.");
        else if (solitons && checker->kappa_ok && checker->problem->kappa > 0)
            check_soliton(checker, i);
    }
}

/* Frames of a result can be given back as samples. Their nodes may have met at a crest, and on the
 * lattice the one cell that holds a cusp runs a little backwards. */
static bool is_crest_step(const cuspon_initial *initial, size_t i, double height) {
    const double *x = initial->x;
    double back = x[i - 1] - x[i];
    if (back <= 1e-9)
        return fabs(initial->w[i] - initial->w[i - 1]) <= 1e-4 * height;
    return i >= 2 && i + 1 < initial->sample_count && x[i] > x[i - 2] && x[i + 1] > x[i - 1] &&
           back < 0.2 * (x[i - 1] - x[i - 2] + x[i + 1] - x[i]);
}

static void check_samples(ch_checker *checker) {
    const cuspon_initial *initial = &checker->problem->initial;
    size_t count = initial->sample_count;
    if (!initial->x || !initial->w || count < CUSPON_MIN_SAMPLES) {
        ch_check_fail(checker, "/initial/x", "initial.x and initial.w need at least %d numbers.",
                      CUSPON_MIN_SAMPLES);
        return;
    }
    double height = ch_largest_magnitude(initial->w, count);
    if (!ch_all_finite(initial->w, count) || height > CH_LARGEST)
        ch_check_fail(checker, "/initial/w", "initial.w must hold numbers of at most %g in size.",
                      CH_LARGEST);
    if (!ch_all_finite(initial->x, count) ||
        ch_largest_magnitude(initial->x, count) > CH_FARTHEST) {
        ch_check_fail(checker, "/initial/x", "initial.x must hold numbers within %g of 0.",
                      CH_FARTHEST);
        return;
    }
    for (size_t i = 1; i < count; i++)
        if (initial->x[i] <= initial->x[i - 1] && !is_crest_step(initial, i, height)) {
            char field[64];
            (void)snprintf(field, sizeof field, "/initial/x/%zu", i);
            ch_check_fail(checker, field,
                          "initial.x must increase, but %s follows %s. Sort the samples by "
                          "x and drop repeats.",
                          ch_digits_of(initial->x[i]).text, ch_digits_of(initial->x[i - 1]).text);
            return;
        }
}

void ch_check_initial(ch_checker *checker) {
    const cuspon_initial *initial = &checker->problem->initial;
    bool on_lattice = initial->type == CUSPON_SOLITONS || initial->type == CUSPON_SPACING;
    if (on_lattice && checker->problem->kappa == 0)
        checker->kappa_ok = ch_check_fail(
            checker, "/kappa", "kappa must be above 0 for initial.type %s. At kappa 0, use %s.",
            initial->type == CUSPON_SOLITONS ? "solitons" : "spacing",
            initial->type == CUSPON_SOLITONS ? "peakons" : "expression");
    switch (initial->type) {
    case CUSPON_SOLITONS:
    case CUSPON_PEAKONS:
        check_waves(checker, initial->type == CUSPON_SOLITONS);
        break;
    case CUSPON_SAMPLES:
        check_samples(checker);
        break;
    case CUSPON_EXPRESSION:
    case CUSPON_SPACING:
        if (!initial->function.evaluate)
            ch_check_fail(checker, on_lattice ? "/initial/ratio" : "/initial/w",
                          "The formula is missing.");
        break;
    default:
        ch_check_fail(checker, "/initial/type",
                      "initial.type must be solitons, peakons, expression, samples or spacing.");
    }
}
