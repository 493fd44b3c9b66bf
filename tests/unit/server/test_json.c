#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "util/json_span.h"
#include "util/json_write.h"
#include "util/number.h"
#include "util/problem.h"
#include "util/utf8.h"

static void assert_written(byte_buffer *out, const char *expected) {
    assert_string_equal(out->data, expected);
    buffer_free(out);
}

static void numbers_are_shortest_and_never_dropped(void **state) {
    (void)state;
    const double values[] = {7.6, -0.0, 101, NAN, 1e-7, -DBL_MAX, INFINITY, 0.1 + 0.2};
    byte_buffer out = {0};
    json_write_numbers(&out, values, sizeof values / sizeof *values);
    assert_written(&out,
                   "[7.6,0,101,null,1e-07,-1.7976931348623157e+308,null,0.30000000000000004]");
}

/* Ids are hashes of this text, so it must be the same in every build. */
static void numbers_take_the_shorter_form(void **state) {
    (void)state;
    const char *texts[] = {"0.5",
                           "0.001",
                           "1e-04",
                           "0.00012",
                           "1.2e-05",
                           "-0.0012345678901234567",
                           "-1.5e-10",
                           "1e-99",
                           "1.25e-100",
                           "5e-324",
                           "-2.2250738585072014e-308",
                           "9.5",
                           "10.25",
                           "-4503599627370495.5",
                           "0.9999999999999999",
                           "10000",
                           "1e+05",
                           "1e+23"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        char text[NUMBER_TEXT_SIZE];
        assert_string_equal(number_text(text, strtod(texts[i], NULL)), texts[i]);
    }
}

static void any_double_reads_back_the_same(void **state) {
    (void)state;
    enum { COUNT = 20000 };
    static double values[COUNT];
    uint64_t bits = 1;
    for (size_t i = 0; i < COUNT; i += isfinite(values[i]) != 0) {
        bits = bits * 6364136223846793005U + 1442695040888963407U;
        memcpy(&values[i], &bits, sizeof bits);
    }
    byte_buffer out = {0};
    json_write_numbers(&out, values, COUNT);
    char *at = out.data;
    for (size_t i = 0; i < COUNT; i++)
        assert_true(strtod(at + 1, &at) == values[i]);
    size_t count = 0;
    double *read = json_span_numbers(json_span_of(out.data, out.size), &count);
    assert_int_equal(count, COUNT);
    assert_memory_equal(read, values, sizeof values);
    free(read);
    buffer_free(&out);
}

static void numbers_out_of_range_read_as_strtod_reads_them(void **state) {
    (void)state;
    const char *texts[] = {"1e400", "-1e400", "1e-400", "0.001e312", "1000e-330", "5e-324"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        double value = NAN;
        assert_non_null(number_read(texts[i], strchr(texts[i], '\0'), &value));
        assert_true(value == strtod(texts[i], NULL));
    }
}

static void strings_are_escaped_and_valid(void **state) {
    (void)state;
    byte_buffer out = {0};
    json_write_string(&out, "\"\\\n\x1b\u03ba\xff\xed\xa0\x80\xce");
    assert_written(&out, "\"\\\"\\\\\\u000a\\u001b\u03ba\ufffd\ufffd\ufffd\ufffd\ufffd\"");
}

static void excerpts_end_between_characters(void **state) {
    (void)state;
    byte_buffer text = {0};
    for (int i = 0; i < 100; i++)
        utf8_append(&text, 0x1F30A);
    char excerpt[UTF8_EXCERPT_SIZE];
    size_t length = strlen(utf8_excerpt(excerpt, text.data, text.size)) - strlen("...");
    assert_int_equal(length % 4, 0);
    assert_memory_equal(excerpt, "\U0001F30A", 4);
    assert_string_equal(excerpt + length, "...");
    buffer_free(&text);
}

static void a_terminal_gets_no_control_characters(void **state) {
    (void)state;
    problem_doc problem = {0};
    problem_add(&problem, "/a\x1b[2J", "is\nwrong");
    byte_buffer out = {0};
    problem_write_text(&problem, &out);
    assert_written(&out, "1 field is wrong:\n  /a\ufffd[2J: is\ufffdwrong\n");
    problem_free(&problem);
}

static void spans_are_not_misled_by_strings(void **state) {
    (void)state;
    const char *text = "{\"a\":\"],\\\"b\\\":1\\\\\",\"c\":null,\"b\":{\"w\":[[1,2],[],[3,4.5]]}}";
    json_span document = json_span_of(text, strlen(text));
    assert_true(json_span_number(json_span_last(json_span_last(json_span_get(document, "b.w")))) ==
                4.5);
    assert_null(json_span_get(document, "c").begin);
    assert_null(json_span_get(document, "c.w").begin);
    assert_null(json_span_get(document, "w").begin);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_shortest_and_never_dropped),
        cmocka_unit_test(numbers_take_the_shorter_form),
        cmocka_unit_test(any_double_reads_back_the_same),
        cmocka_unit_test(numbers_out_of_range_read_as_strtod_reads_them),
        cmocka_unit_test(strings_are_escaped_and_valid),
        cmocka_unit_test(excerpts_end_between_characters),
        cmocka_unit_test(a_terminal_gets_no_control_characters),
        cmocka_unit_test(spans_are_not_misled_by_strings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
