/* libcuspon's promises to a program that links it: faults, limits, progress, stopping, threads. */
#include "support.h"

#include <pthread.h>
#include <string.h>

static const cuspon_wave collision[] = {{-8, 1, CUSPON_AMPLITUDE}, {8, -1, CUSPON_AMPLITUDE}};

static void list_field(void *context, const cuspon_fault *fault) {
    char *fields = context;
    size_t used = strlen(fields), length = strlen(fault->field);
    assert_true(used + length + 2 < 256 && strlen(fault->message) > 20);
    memcpy(fields + used, fault->field, length);
    fields[used + length] = ' ';
}

static void test_check_reports_every_fault_and_skips_rules_on_wrong_values(void **state) {
    (void)state;
    const cuspon_wave waves[] = {{NAN, 1, CUSPON_AMPLITUDE}, {0, 0.1, CUSPON_SPEED}};
    cuspon_problem problem = solitons_problem(0.1, waves, 2, -1);
    problem.time.method = CUSPON_RK4;
    problem.mesh.a = 0.2;
    char fields[256] = "";
    assert_int_equal(cuspon_problem_check(&problem, list_field, fields), CUSPON_INVALID);
    assert_string_equal(
        fields, "/initial/waves/0/position /initial/waves/1/speed /time/end /time/step /mesh/a ");
    problem.kappa = NAN;
    memset(fields, 0, sizeof fields);
    assert_int_equal(cuspon_problem_check(&problem, list_field, fields), CUSPON_INVALID);
    assert_string_equal(fields, "/kappa /initial/waves/0/position /time/end /time/step ");
}

static void test_an_empty_problem_is_refused(void **state) {
    (void)state;
    cuspon_result *result = NULL;
    assert_int_equal(cuspon_solve(&(cuspon_problem){0}, NULL, &result), CUSPON_INVALID);
    assert_int_equal(result->frames, 0);
    assert_string_equal(result->fault.field, "/kappa");
    cuspon_result_free(result);
}

typedef struct listener {
    int calls, patience;
    double last;
} listener;

static bool listen_for_a_while(void *context, double fraction) {
    listener *l = context;
    assert_true(fraction >= l->last && fraction <= 1);
    l->last = fraction;
    return ++l->calls < l->patience;
}

/* Stops the problem at ever later moments, until it gets to finish. Whatever frames it has then are
 * right to the accuracy of one coarse mesh. */
static void stop_everywhere(cuspon_problem *problem) {
    cuspon_status status = CUSPON_STOPPED;
    int with_frames = 0;
    for (int patience = 1; status == CUSPON_STOPPED; patience += 1 + patience / 2) {
        listener l = {.patience = patience};
        cuspon_result *result = NULL;
        status = cuspon_solve(problem, &(cuspon_monitor){listen_for_a_while, &l}, &result);
        assert_int_equal(status, l.calls == patience ? CUSPON_STOPPED : CUSPON_OK);
        with_frames += status == CUSPON_STOPPED && result->frames > 0;
        for (size_t frame = 0; frame < result->frames; frame++)
            assert_near(result->energy[frame], result->energy[0], 0.05 * result->energy[0]);
        cuspon_result_free(result);
    }
    assert_true(with_frames > 0);
}

static void test_a_solve_can_be_stopped_at_any_point_and_keeps_its_frames(void **state) {
    (void)state;
    cuspon_problem problem = solitons_problem(0.1, collision, 2, 10);
    problem.output.spectrum = true;
    stop_everywhere(&problem);
    problem.mesh.nodes = 3000;
    stop_everywhere(&problem);
    problem = formula_problem(0.1, gaussian, 6);
    stop_everywhere(&problem);
}

static void test_a_limit_ends_refinement_with_an_honest_estimate(void **state) {
    (void)state;
    cuspon_problem problem = solitons_problem(0.1, collision, 1, 10);
    problem.tolerance = 1e-12;
    problem.limits.nodes = 1000;
    cuspon_result *result = solved(&problem);
    assert_int_equal(result->warning_count, 1);
    assert_string_equal(result->warnings[0].code, "tolerance-not-met");
    assert_non_null(strstr(result->warnings[0].message, "limit on nodes"));
    for (size_t frame = 0; frame < result->frames; frame++)
        assert_true(result->pde_linf[frame] <= result->estimate_linf[frame] + 1e-14);
    cuspon_result_free(result);
}

static void test_each_limit_refuses_by_name(void **state) {
    (void)state;
    const cuspon_limits limits[] = {{.nodes = 50}, {.values = 500}, {.work = 3e4}};
    const char *const names[] = {"limit on nodes", "limit on output values", "limit on work"};
    for (size_t i = 0; i < COUNT(limits); i++) {
        cuspon_problem problem = formula_problem(0.1, gaussian, 6);
        cuspon_result *result = NULL;
        problem.limits = limits[i];
        assert_int_equal(cuspon_solve(&problem, NULL, &result), CUSPON_TOO_COSTLY);
        assert_non_null(strstr(result->fault.message, names[i]));
        cuspon_result_free(result);
    }
}

static void test_frames_a_hair_apart_do_not_stall_the_stepper(void **state) {
    (void)state;
    const double times[] = {1e-200, 1, 1 + 4e-16, 2};
    cuspon_problem problem = solitons_problem(0.1, collision, 2, 2);
    problem.output = (cuspon_output){.frames = COUNT(times), .times = times};
    cuspon_result *result = solved(&problem);
    assert_memory_equal(result->t, times, sizeof times);
    assert_true(largest(result->pde_linf, result->frames) < 1e-6);
    cuspon_result_free(result);
}

static double one(void *context, double x) {
    (void)context;
    (void)x;
    return 1;
}

static void test_still_water_stays_still_on_both_lattice_schemes(void **state) {
    (void)state;
    for (int scheme = CUSPON_MOVING_MESH; scheme <= CUSPON_POTENTIAL; scheme++) {
        cuspon_problem problem = formula_problem(0.09, one, 1);
        problem.initial.type = CUSPON_SPACING;
        problem.scheme = (cuspon_scheme)scheme;
        problem.mesh = (cuspon_mesh){.a = 0.081, .nodes = 3};
        problem.tolerance = 1e-3;
        cuspon_result *result = solved(&problem);
        assert_near(largest(result->w, 3 * result->frames), 0, 1e-15);
        cuspon_result_free(result);
    }
}

static void *solve_collision(void *out) {
    cuspon_problem problem = solitons_problem(0.1, collision, 2, 3);
    return cuspon_solve(&problem, NULL, out) == CUSPON_OK ? out : NULL;
}

static void test_threads_solve_side_by_side(void **state) {
    (void)state;
    pthread_t threads[4];
    cuspon_result *results[COUNT(threads)];
    for (size_t i = 0; i < COUNT(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, solve_collision, &results[i]), 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *outcome = NULL;
        assert_int_equal(pthread_join(threads[i], &outcome), 0);
        assert_non_null(outcome);
        assert_true(largest(results[i]->pde_linf, results[i]->frames) < 1e-6);
        cuspon_result_free(results[i]);
    }
}

static void test_the_callers_arithmetic_is_left_as_it_was(void **state) {
    (void)state;
    cuspon_problem problem = formula_problem(0.1, gaussian, 1);
    cuspon_result_free(solved(&problem));
    volatile double tiny = 1e-308;
    assert_true(tiny / 1000 > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_check_reports_every_fault_and_skips_rules_on_wrong_values),
        cmocka_unit_test(test_an_empty_problem_is_refused),
        cmocka_unit_test(test_a_solve_can_be_stopped_at_any_point_and_keeps_its_frames),
        cmocka_unit_test(test_a_limit_ends_refinement_with_an_honest_estimate),
        cmocka_unit_test(test_each_limit_refuses_by_name),
        cmocka_unit_test(test_frames_a_hair_apart_do_not_stall_the_stepper),
        cmocka_unit_test(test_still_water_stays_still_on_both_lattice_schemes),
        cmocka_unit_test(test_threads_solve_side_by_side),
        cmocka_unit_test(test_the_callers_arithmetic_is_left_as_it_was),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
