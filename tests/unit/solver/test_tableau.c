/* DOP853's coefficients against Butcher's order conditions: b . Phi(t) = 1 / gamma(t) for every
 * rooted tree t up to the order. */
#include "support.h"

#include "stepper/stepper.h"

#define STAGES CH_DOP853_STAGES
#define TREES 486 /* of up to nine nodes */

typedef struct tree {
    int order;
    size_t last_child; /* children are added in falling order, so each tree is built once */
    double gamma, phi[STAGES];
} tree;

static tree trees[TREES];

static tree graft(const tree *trunk, size_t child) {
    tree grown = {.order = trunk->order + trees[child].order, .last_child = child};
    grown.gamma = trunk->gamma / trunk->order * trees[child].gamma * grown.order;
    for (size_t i = 0; i < STAGES; i++)
        for (size_t j = 0; j < i; j++)
            grown.phi[i] += trunk->phi[i] * ch_dop853_tableau.a[i][j] * trees[child].phi[j];
    return grown;
}

static int grow_trees(void **state) {
    (void)state;
    size_t count = 1;
    trees[0] = (tree){.order = 1, .last_child = TREES, .gamma = 1};
    for (size_t i = 0; i < STAGES; i++)
        trees[0].phi[i] = 1;
    for (int order = 2; order <= 9; order++)
        for (size_t trunk = 0, known = count; trunk < known; trunk++)
            for (size_t child = 0; child < known && child <= trees[trunk].last_child; child++)
                if (trees[trunk].order + trees[child].order == order && count++ < TREES)
                    trees[count - 1] = graft(&trees[trunk], child);
    return count != TREES;
}

/* The highest order whose conditions the weights b - less all meet. */
static int order_of(const double *less) {
    for (size_t t = 0; t < TREES; t++) {
        double sum = 0;
        for (size_t i = 0; i < STAGES; i++)
            sum += (ch_dop853_tableau.b[i] - less[i]) * trees[t].phi[i];
        if (fabs(sum - 1 / trees[t].gamma) > 2e-14)
            return trees[t].order - 1;
    }
    return 9;
}

static void test_the_method_has_order_eight(void **state) {
    (void)state;
    assert_int_equal(order_of((const double[STAGES]){0}), 8);
}

static void test_the_embedded_methods_have_orders_five_and_three(void **state) {
    (void)state;
    assert_int_equal(order_of(ch_dop853_tableau.fifth), 5);
    assert_int_equal(order_of(ch_dop853_tableau.third), 3);
}

static void test_each_stage_is_taken_at_the_sum_of_its_row(void **state) {
    (void)state;
    for (size_t i = 0; i < STAGES; i++)
        assert_near(trees[1].phi[i], ch_dop853_tableau.c[i], 2e-14);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_method_has_order_eight),
        cmocka_unit_test(test_the_embedded_methods_have_orders_five_and_three),
        cmocka_unit_test(test_each_stage_is_taken_at_the_sum_of_its_row),
    };
    return cmocka_run_group_tests(tests, grow_trees, NULL);
}
