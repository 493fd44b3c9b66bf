/* Evaluates formulas with muParser.
 *
 * Its own functions and constants are replaced by C's: its inverse hyperbolic functions lose
 * digits, and its pi has only thirteen. Each compiled formula has a parser to itself. What parsers
 * share is a locale with a decimal point, which only calls that are never made here would change,
 * so neither threads nor the process's locale matter. */
#include "request/formula.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>

#include "request/formula_syntax.h"

struct compiled_formula {
    muParserHandle_t parser;
    double x;
};

static double sech(double x) {
    return 1 / cosh(x);
}

static double csch(double x) {
    return 1 / sinh(x);
}

static double coth(double x) {
    return 1 / tanh(x);
}

static double sec(double x) {
    return 1 / cos(x);
}

static double csc(double x) {
    return 1 / sin(x);
}

static double cot(double x) {
    return 1 / tan(x);
}

/* These four pass NaN on, so that the solver reports it. */
static double sign(double x) {
    return x == 0 || isnan(x) ? x : copysign(1, x);
}

static double step(double x) {
    return isnan(x) ? x : x >= 0;
}

static double minimum(double a, double b) {
    return a < b || isnan(a) ? a : b;
}

static double maximum(double a, double b) {
    return a > b || isnan(a) ? a : b;
}

static double modulo(double a, double b) {
    return a - b * floor(a / b);
}

const formula_function FORMULA_FUNCTIONS[FORMULA_MAX_FUNCTIONS] = {
    {"exp", exp, NULL},        {"log", log, NULL},     {"ln", log, NULL},
    {"log2", log2, NULL},      {"log10", log10, NULL}, {"sqrt", sqrt, NULL},
    {"cbrt", cbrt, NULL},      {"abs", fabs, NULL},    {"sin", sin, NULL},
    {"cos", cos, NULL},        {"tan", tan, NULL},     {"sec", sec, NULL},
    {"csc", csc, NULL},        {"cot", cot, NULL},     {"asin", asin, NULL},
    {"acos", acos, NULL},      {"atan", atan, NULL},   {"arcsin", asin, NULL},
    {"arccos", acos, NULL},    {"arctan", atan, NULL}, {"sinh", sinh, NULL},
    {"cosh", cosh, NULL},      {"tanh", tanh, NULL},   {"sech", sech, NULL},
    {"csch", csch, NULL},      {"coth", coth, NULL},   {"asinh", asinh, NULL},
    {"acosh", acosh, NULL},    {"atanh", atanh, NULL}, {"erf", erf, NULL},
    {"erfc", erfc, NULL},      {"sign", sign, NULL},   {"step", step, NULL},
    {"heaviside", step, NULL}, {"floor", floor, NULL}, {"ceil", ceil, NULL},
    {"round", round, NULL},    {"min", NULL, minimum}, {"max", NULL, maximum},
    {"pow", NULL, pow},        {"mod", NULL, modulo},  {"atan2", NULL, atan2},
};

char *formula_check(const char *text, formula_error *error) {
    byte_buffer canonical = {0};
    byte_buffer program = {0};
    size_t size = 0;
    char *checked = formula_translate(text, &canonical, &program, error)
                        ? buffer_take(&canonical, &size)
                        : NULL;
    buffer_free(&canonical);
    buffer_free(&program);
    return checked;
}

static bool load(compiled_formula *formula, const char *program) {
    muParserHandle_t parser = formula->parser = mupCreate(muBASETYPE_FLOAT);
    if (!parser)
        return false;
    mupClearFun(parser);
    mupClearConst(parser);
    for (const formula_function *function = FORMULA_FUNCTIONS; function->name; function++) {
        if (function->of_one)
            mupDefineFun1(parser, function->name, function->of_one, true);
        else
            mupDefineFun2(parser, function->name, function->of_two, true);
    }
    mupDefineConst(parser, "pi", M_PI);
    mupDefineConst(parser, "e", M_E);
    mupDefineVar(parser, "x", &formula->x);
    mupSetExpr(parser, program);
    (void)mupEval(parser); /* muParser compiles on the first evaluation */
    return !mupError(parser);
}

compiled_formula *formula_compile(const char *text) {
    byte_buffer canonical = {0};
    byte_buffer program = {0};
    formula_error error;
    compiled_formula *formula = calloc(1, sizeof *formula);
    if (formula &&
        !(formula_translate(text, &canonical, &program, &error) && load(formula, program.data))) {
        formula_free(formula);
        formula = NULL;
    }
    buffer_free(&canonical);
    buffer_free(&program);
    return formula;
}

double formula_evaluate(void *formula, double x) {
    compiled_formula *compiled = formula;
    compiled->x = x;
    double value = mupEval(compiled->parser);
    return mupError(compiled->parser) ? NAN : value; /* after an error it returns 0 */
}

void formula_free(compiled_formula *formula) {
    if (formula && formula->parser)
        mupRelease(formula->parser);
    free(formula);
}
