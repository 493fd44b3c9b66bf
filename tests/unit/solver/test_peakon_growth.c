/* Long runs at kappa = 0, where a smooth wave turns into peakons. For w = sech(x), whose momentum
 * is 2 sech(x)^3, the spectral problem psi'' = psi / 4 - m psi / (2 c) gives their speeds c. */
#include "support.h"

static double sech(void *context, double x) {
    (void)context;
    return 1 / cosh(x);
}

/* Shoots from the left with RK4. The result is 0 if psi also decays on the right. */
static double mismatch(double speed) {
    const double h = 0.005, reach[] = {0, 0.5, 0.5, 1}, weight[] = {1, 2, 2, 1};
    double psi = 1, slope = 0.5;
    for (int i = 0; i < 6000; i++) {
        double rate[2] = {0, 0}, sum[2] = {0, 0};
        for (int stage = 0; stage < 4; stage++) {
            double step = reach[stage] * h, m = 2 * pow(cosh(i * h + step - 15), -3);
            double value = psi + step * rate[0];
            rate[0] = slope + step * rate[1];
            rate[1] = (0.25 - m / (2 * speed)) * value;
            sum[0] += weight[stage] * rate[0];
            sum[1] += weight[stage] * rate[1];
        }
        psi += h / 6 * sum[0];
        slope += h / 6 * sum[1];
    }
    return slope + psi / 2;
}

static double tallest_speed(void) {
    double low = 0.8, high = 2;
    for (int i = 0; i < 45; i++) {
        double middle = (low + high) / 2;
        *(mismatch(middle) > 0 ? &high : &low) = middle;
    }
    return low;
}

static void expect_tallest_peakon(double kappa, double end, double tolerance) {
    cuspon_problem problem = formula_problem(kappa, sech, end);
    problem.tolerance = tolerance;
    problem.output.frames = 1;
    cuspon_result *result = solved(&problem);
    assert_int_equal(result->warning_count, 0);
    assert_near(largest(result->w, result->discretization.nodes), tallest_speed(), tolerance);
    assert_near(result->energy[0], 8.0 / 3, 10 * tolerance);
    cuspon_result_free(result);
}

static void test_a_grown_peakon_has_its_spectral_height(void **state) {
    (void)state;
    expect_tallest_peakon(0, 25, 1e-6);
}

static void test_so_it_has_after_its_labels_are_lost(void **state) {
    (void)state;
    expect_tallest_peakon(0, 70, 3e-3);
    expect_tallest_peakon(1e-12, 70, 3e-3);
}

static void test_peakons_stay_exact_for_long(void **state) {
    (void)state;
    const cuspon_wave waves[] = {{-10, 2, CUSPON_AMPLITUDE}, {10, -0.7, CUSPON_AMPLITUDE}};
    cuspon_problem problem = {.initial = {.type = CUSPON_PEAKONS, .waves = waves, .wave_count = 2},
                              .time = {.end = 500}};
    cuspon_result *result = solved(&problem);
    assert_true(largest(result->pde_linf, result->frames) < 1e-8);
    cuspon_result_free(result);
}

static void test_colliding_peakons_at_a_small_kappa_last_too(void **state) {
    (void)state;
    const cuspon_wave waves[] = {{0, 1, CUSPON_AMPLITUDE}, {6, -0.5, CUSPON_AMPLITUDE}};
    cuspon_problem problem = {.kappa = 1e-3,
                              .initial = {.type = CUSPON_PEAKONS, .waves = waves, .wave_count = 2},
                              .time = {.end = 60},
                              .tolerance = 1e-4,
                              .limits = {.work = 1e8}};
    cuspon_result *result = solved(&problem);
    assert_true(largest(result->estimate_linf, result->frames) < 1e-4);
    /* The energy of peakons is twice the sum of a_i a_j exp(-|x_i - x_j|). */
    assert_near(result->energy[result->frames - 1], 2 * (1.25 - exp(-6)), 1e-5);
    cuspon_result_free(result);
}

static double wide_hump(void *context, double x) {
    return gaussian(context, (x - 50) / 5);
}

/* Its faint antipeakons collide with tall peakons again and again. */
static void test_a_periodic_train_keeps_its_energy_and_period(void **state) {
    (void)state;
    cuspon_problem problem = formula_problem(0, wide_hump, 100);
    problem.time.tolerance = 1e-7;
    problem.mesh = (cuspon_mesh){
        .has_domain = true, .domain = {0, 100}, .nodes = 3201, .boundary = CUSPON_PERIODIC};
    cuspon_result *result = solved(&problem);
    for (size_t frame = 0; frame < result->frames; frame++) {
        const double *x = result->x + frame * problem.mesh.nodes;
        assert_near(result->energy[frame] / result->energy[0], 1, 1e-6);
        assert_near(result->mass[frame], 5 * sqrt(acos(-1)), 1e-3);
        assert_near(x[problem.mesh.nodes - 1] - x[0], 100, 1e-5);
    }
    cuspon_result_free(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_grown_peakon_has_its_spectral_height),
        cmocka_unit_test(test_so_it_has_after_its_labels_are_lost),
        cmocka_unit_test(test_peakons_stay_exact_for_long),
        cmocka_unit_test(test_colliding_peakons_at_a_small_kappa_last_too),
        cmocka_unit_test(test_a_periodic_train_keeps_its_energy_and_period),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
