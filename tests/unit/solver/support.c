#include "support.h"

void check_near(double value, double expected, double tolerance, const char *file, int line) {
    if (!(fabs(value - expected) <= tolerance)) {
        print_error("%.17g is not within %g of %.17g\n", value, tolerance, expected);
        _fail(file, line);
    }
}

cuspon_result *solved(const cuspon_problem *problem) {
    cuspon_result *result = NULL;
    if (cuspon_solve(problem, NULL, &result) != CUSPON_OK)
        fail_msg("%s", result ? result->fault.message : "no memory");
    return result;
}

cuspon_problem solitons_problem(double kappa, const cuspon_wave *waves, size_t count, double end) {
    return (cuspon_problem){
        .kappa = kappa,
        .initial = {.type = CUSPON_SOLITONS, .waves = waves, .wave_count = count},
        .time = {.end = end}};
}

cuspon_problem formula_problem(double kappa, double (*w)(void *, double), double end) {
    return (cuspon_problem){.kappa = kappa,
                            .initial = {.type = CUSPON_EXPRESSION, .function = {w, NULL}},
                            .time = {.end = end}};
}

double gaussian(void *context, double x) {
    (void)context;
    return exp(-x * x);
}

double largest(const double *values, size_t count) {
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = fmax(most, fabs(values[i]));
    return most;
}
