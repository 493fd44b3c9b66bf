#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "request/formula.h"
#include "util/buffer.h"

static double value_at(const char *text, double x) {
    compiled_formula *formula = formula_compile(text);
    if (!formula)
        fail_msg("%s does not compile", text);
    double value = formula_evaluate(formula, x);
    formula_free(formula);
    return value;
}

static void values_are_those_of_c(void **state) {
    (void)state;
    const double x = 0.75;
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"-x^2", -(x * x)},
        {"-2^2", -4},
        {"(-2)^2", 4},
        {"2^3^2", 512},
        {"2**-x*3", pow(2, -x) * 3},
        {"2^-x^2", pow(2, -x * x)},
        {"1 - -x", 1 + x},
        {"--x + +1", x + 1},
        {"8/4/2 - 1 - 1", -1},
        {"1/-x*2", -2 / x},
        {"2/(3*x)", 2 / (3 * x)},
        {"(2*x + 1)/4 - (x - 1)*3", (2 * x + 1) / 4 - (x - 1) * 3},
        {"(2*x)^2 + (x + 1)^3 + x^0 + x^1", 4 * x * x + pow(x + 1, 3) + 1 + x},
        {"x*x*2 - x*3*x", -x * x},
        {"pi", M_PI},
        {"e^x", exp(x)},
        {"1e-3 + .5 + 2. + 1E2", 102.501},
        {"1 - 0.8*sech(2*x - 4)", 1 - 0.8 / cosh(2 * x - 4)},
        {"log(x) + log10(100)", log(x) + 2},
        {"asinh(1e-12*x)", 1e-12 * x},
        {"step(x - 0.75) + 2*step(-x) + 4*sign(-x)", -3},
        {"min(x, 1) + max(x, 1) + mod(-x, 2)", 3},
        {"(x > 0)*(x <= 0.75) + (x >= 1)", 1},
        {"(x \u2264 0.75) + 2*(x \u2265 1)", 1},
        {"x < 0 ? 1 : x < 1 ? 2 : 3", 2},
        {"2*(x > 0 ? x : 1) + 1", 2 * x + 1},
        {"(x > 1 ? 2 : 3)*4", 12},
        {"sech(1e4)", 0},
        {"5e-324", 5e-324},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double value = value_at(cases[i].text, x);
        if (!(fabs(value - cases[i].value) <= 1e-15 * fabs(cases[i].value)))
            fail_msg("%s is %.17g, not %.17g", cases[i].text, value, cases[i].value);
    }
}

static void what_is_undefined_stays_undefined(void **state) {
    (void)state;
    const char *texts[] = {"sqrt(x)",       "x^0.5",          "step(log(x))",
                           "sign(sqrt(x))", "max(0, log(x))", "min(log(x), 0)"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_true(isnan(value_at(texts[i], -1)));
    assert_true(isinf(value_at("1/x", 0)));
}

static void typeset_text_has_the_plain_spelling(void **state) {
    (void)state;
    formula_error error;
    char *checked =
        formula_check(" EXP(\u2212X**2)\u00a0\u00d7\r\n \u03c0 \u2013 1E\u22123\n", &error);
    assert_string_equal(checked, "exp(-x^2) * pi - 1e-3");
    free(checked);
}

static void errors_point_into_the_users_text(void **state) {
    (void)state;
    const struct {
        const char *text;
        size_t position;
        const char *mend;
    } cases[] = {
        {"", 1, "ends too soon"},
        {"x +", 4, "ends too soon"},
        {"x = 3", 3, "assigns nothing"},
        {"x += 3", 4, "assigns nothing"},
        {"u(x) = exp(-x^2)", 1, "assigns nothing"},
        {"gaussian(x)", 1, "Build it from"},
        {"x == 3", 3, "Compare with"},
        {"\u221ax", 1, "sqrt(x)"},
        {"\\exp(x)", 1, "LaTeX"},
        {"1, x", 2, "not a list"},
        {"exp(-x^2/1,5)", 11, "with a point"},
        {"2x", 2, "2*x"},
        {"1 2", 3, "operator is missing"},
        {"x**2 + exp(x", 11, "never closed"},
        {"x)", 2, "closes nothing"},
        {"\u2212\u03c0**2 * y", 9, "\"y\" is not known"},
        {"sehc(x)", 1, "\"sech\""},
        {"np.exp(x)", 1, "no prefix"},
        {"sech^2(x)", 5, "sech(x)^2"},
        {"x\u00b2", 2, "x^2"},
        {"max(x)", 6, "two arguments"},
        {"max(x, 1, 2)", 9, "two arguments"},
        {"0 < x < 1", 7, "chained"},
        {"x ? 1", 3, "no colon"},
        {"\"x\"", 1, "no place"},
        {"x * 1e999", 5, "too large"},
        {"x * * 2", 5, "missing before"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        formula_error error;
        assert_null(formula_check(cases[i].text, &error));
        if (error.position != cases[i].position || !strstr(error.message, cases[i].mend))
            fail_msg("%s: at %zu, %s", cases[i].text, error.position, error.message);
    }
}

static char *repeated(const char *before, const char *after, int times) {
    byte_buffer text = {0};
    for (int i = 0; i < 2 * times + 1; i++)
        buffer_append_text(&text, i < times ? before : i == times ? "x" : after);
    assert_false(text.failed);
    return text.data;
}

static void length_and_depth_are_bounded(void **state) {
    (void)state;
    const struct {
        const char *before, *after;
        int most;
        double value;
        const char *limit;
    } cases[] = {
        {"(", ")", FORMULA_MAX_DEPTH, 1, "deep"},
        {"", "^x", FORMULA_MAX_DEPTH, 1, "deep"},
        {"", "*-1e5/-1e5", (FORMULA_MAX_LENGTH - 1) / 10, 1, "characters"},
        {"", "--x", (FORMULA_MAX_LENGTH - 1) / 3, 2667, "characters"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *longest = repeated(cases[i].before, cases[i].after, cases[i].most);
        char *too_long = repeated(cases[i].before, cases[i].after, cases[i].most + 1);
        formula_error error;
        assert_true(fabs(value_at(longest, 1) - cases[i].value) < 1e-12);
        assert_null(formula_check(too_long, &error));
        assert_non_null(strstr(error.message, cases[i].limit));
        free(longest);
        free(too_long);
    }
}

static void *count_wrong_values(void *wrong) {
    for (int i = 0; i < 50; i++) {
        compiled_formula *formula = formula_compile("0.5*x + max(x, 2.25)");
        *(int *)wrong += !formula || formula_evaluate(formula, i) != 0.5 * i + fmax(i, 2.25);
        formula_free(formula);
    }
    return NULL;
}

static void threads_do_not_disturb_each_other(void **state) {
    (void)state;
    pthread_t threads[4];
    int wrong[4] = {0};
    for (int i = 0; i < 4; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, count_wrong_values, &wrong[i]), 0);
    for (int i = 0; i < 4; i++) {
        assert_int_equal(pthread_join(threads[i], NULL), 0);
        assert_int_equal(wrong[i], 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_those_of_c),
        cmocka_unit_test(what_is_undefined_stays_undefined),
        cmocka_unit_test(typeset_text_has_the_plain_spelling),
        cmocka_unit_test(errors_point_into_the_users_text),
        cmocka_unit_test(length_and_depth_are_bounded),
        cmocka_unit_test(threads_do_not_disturb_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
