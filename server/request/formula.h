/* Formulas in x, such as "exp(-x^2/9)". docs/requests.md describes the language. */
#ifndef REQUEST_FORMULA_H
#define REQUEST_FORMULA_H

#include <stddef.h>

/* muParser takes 20,000 characters, and a formula may double in length on its way there. */
#define FORMULA_MAX_LENGTH 8000
#define FORMULA_MAX_DEPTH 64

typedef struct formula_error {
    size_t position; /* in characters of the user's text, from 1; 0 if memory ran out */
    char message[448];
} formula_error;

/* Returns the formula in its canonical spelling, from malloc: in lower case and ASCII, with ^ for
 * powers and single spaces. NULL, with the error, if it is not a formula. */
char *formula_check(const char *text, formula_error *error);

/* For one thread at a time. */
typedef struct compiled_formula compiled_formula;

/* NULL if the text does not pass formula_check, or memory ran out. */
compiled_formula *formula_compile(const char *text);

/* Has the form of cuspon_function's `evaluate`. */
double formula_evaluate(void *formula, double x);

void formula_free(compiled_formula *formula);

#endif
