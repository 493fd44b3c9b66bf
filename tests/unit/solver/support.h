#ifndef SUPPORT_H
#define SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>
#include <stdlib.h>

#include "cuspon.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* cmocka's own comparison is in single precision. */
#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)
void check_near(double value, double expected, double tolerance, const char *file, int line);

/* Solves a problem that must succeed. */
cuspon_result *solved(const cuspon_problem *problem);

cuspon_problem solitons_problem(double kappa, const cuspon_wave *waves, size_t count, double end);
cuspon_problem formula_problem(double kappa, double (*w)(void *, double), double end);

double gaussian(void *context, double x);
double largest(const double *values, size_t count);

#endif
