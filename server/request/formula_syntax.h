/* What formula.c and formula_syntax.c share. */
#ifndef REQUEST_FORMULA_SYNTAX_H
#define REQUEST_FORMULA_SYNTAX_H

#include "request/formula.h"
#include "util/buffer.h"

typedef struct formula_function {
    const char *name;
    double (*of_one)(double);
    double (*of_two)(double, double);
} formula_function;

/* Ends with a NULL name. */
#define FORMULA_MAX_FUNCTIONS 48
extern const formula_function FORMULA_FUNCTIONS[FORMULA_MAX_FUNCTIONS];

/* Checks the text, and appends its canonical spelling and the text to give to muParser. */
bool formula_translate(const char *text, byte_buffer *canonical, byte_buffer *program,
                       formula_error *error);

#endif
