/* The rules for the mesh and the scheme, and for how they suit the wave. */
#include "check/check.h"

#include <math.h>

static bool check_numbers(ch_checker *checker) {
    const cuspon_mesh *mesh = &checker->problem->mesh;
    bool ok = true;
    if (mesh->has_domain && !(mesh->domain[0] >= -CH_FARTHEST && mesh->domain[1] <= CH_FARTHEST &&
                              mesh->domain[1] - mesh->domain[0] >= 1e-6))
        ok = ch_check_fail(checker, "/mesh/domain",
                           "mesh.domain must be [left, right], at least 1e-6 apart and within %g "
                           "of 0.",
                           CH_FARTHEST);
    if (mesh->nodes && mesh->nodes < CUSPON_MIN_NODES)
        ok = ch_check_fail(checker, "/mesh/nodes", "mesh.nodes must be at least %d.",
                           CUSPON_MIN_NODES);
    if (!(mesh->a >= 0 && isfinite(mesh->a)))
        ok = ch_check_fail(checker, "/mesh/a", "mesh.a must be a number above 0.");
    if (mesh->has_origin && !(fabs(mesh->origin) <= CH_FARTHEST))
        ok = ch_check_fail(checker, "/mesh/origin", "mesh.origin must be within %g of 0.",
                           CH_FARTHEST);
    return ok;
}

static void check_step(ch_checker *checker) {
    double a = checker->problem->mesh.a, kappa = checker->problem->kappa;
    if (!(a > 0 && isfinite(a)) || !checker->kappa_ok || kappa == 0)
        return;
    if (a >= kappa)
        ch_check_fail(checker, "/mesh/a",
                      "mesh.a must be below kappa (%.15g), since a / kappa = tanh(h / 2). Try %g.",
                      kappa, kappa / 10);
    else if (a / kappa * checker->largest_ratio >= 1)
        ch_check_fail(checker, "/mesh/a",
                      "The lattice needs a p < 1 for every wave, so mesh.a must be below %.15g.",
                      kappa / checker->largest_ratio);
    else if (a < 1e-9 * kappa)
        ch_check_fail(checker, "/mesh/a", "mesh.a must be at least 1e-9 times kappa.");
}

static void check_extent(ch_checker *checker) {
    const cuspon_mesh *mesh = &checker->problem->mesh;
    if (checker->problem->initial.type == CUSPON_SPACING) {
        if (mesh->a == 0)
            ch_check_fail(checker, "/mesh/a", "initial.type spacing needs mesh.a. Give it.");
        if (!mesh->nodes)
            ch_check_fail(checker, "/mesh/nodes",
                          "initial.type spacing needs mesh.nodes. Give it.");
        if (mesh->has_domain)
            ch_check_fail(checker, "/mesh/domain",
                          "With initial.type spacing the ratio places the nodes. Leave mesh.domain "
                          "out; mesh.origin is the first node's x.");
    } else if (mesh->has_domain && mesh->has_origin) {
        ch_check_fail(checker, "/mesh/origin",
                      "mesh.origin and mesh.domain both fix the left end. Keep one of the two.");
    } else if (mesh->has_domain && mesh->nodes && mesh->a != 0) {
        ch_check_fail(checker, "/mesh/domain",
                      "mesh.nodes and mesh.a already fix the mesh's length. Give two of domain, "
                      "nodes and a.");
    }
}

static void check_boundary(ch_checker *checker) {
    const cuspon_problem *problem = checker->problem;
    cuspon_initial_type type = problem->initial.type;
    bool known = (unsigned)type <= CUSPON_SPACING;
    if ((unsigned)problem->mesh.boundary > CUSPON_PERIODIC)
        ch_check_fail(checker, "/mesh/boundary", "mesh.boundary must be decay, exact or periodic.");
    else if (problem->mesh.boundary == CUSPON_EXACT && known &&
             (type != CUSPON_SOLITONS || problem->scheme == CUSPON_MULTIPEAKON))
        ch_check_fail(checker, "/mesh/boundary",
                      "mesh.boundary exact takes the lattice's exact solution, so it needs "
                      "initial.type solitons and the scheme moving-mesh or potential. Use decay.");
    else if (problem->mesh.boundary != CUSPON_PERIODIC)
        return;
    else if (type == CUSPON_SOLITONS || type == CUSPON_SPACING)
        ch_check_fail(checker, "/mesh/boundary",
                      "Solitons and spacing are not periodic. Use mesh.boundary decay, or give the "
                      "wave as an expression, samples or peakons.");
    else if (!problem->mesh.has_domain)
        ch_check_fail(checker, "/mesh/domain",
                      "mesh.boundary periodic needs mesh.domain: one period, as [left, right].");
}

/* Why no lattice can hold the problem; NULL if one may. */
static const char *lattice_obstacle(const ch_checker *checker) {
    const cuspon_problem *problem = checker->problem;
    cuspon_initial_type type = problem->initial.type;
    if (type == CUSPON_SOLITONS || type == CUSPON_SPACING)
        return NULL;
    if (problem->kappa == 0)
        return "the lattice needs kappa above 0";
    if (problem->mesh.boundary == CUSPON_PERIODIC)
        return "the lattice is not periodic";
    return type == CUSPON_PEAKONS ? "the lattice cannot hold the kink at a peakon's crest" : NULL;
}

static void check_scheme(ch_checker *checker) {
    const cuspon_problem *problem = checker->problem;
    cuspon_scheme scheme = problem->scheme;
    const char *obstacle = lattice_obstacle(checker);
    if ((unsigned)scheme > CUSPON_MULTIPEAKON)
        ch_check_fail(checker, "/scheme",
                      "scheme must be auto, moving-mesh, potential or multipeakon.");
    else if (obstacle && (scheme == CUSPON_MOVING_MESH || scheme == CUSPON_POTENTIAL))
        ch_check_fail(checker, "/scheme",
                      "This scheme runs on the lattice, and %s. Use scheme multipeakon or auto.",
                      obstacle);
    else if (scheme == CUSPON_MULTIPEAKON && checker->has_cuspon)
        ch_check_fail(checker, "/scheme",
                      "multipeakon cannot start from a cuspon, whose slope is infinite at its "
                      "cusp. Use scheme potential or auto.");
    else if (scheme == CUSPON_MULTIPEAKON && problem->initial.type == CUSPON_SPACING)
        ch_check_fail(checker, "/scheme",
                      "initial.type spacing describes a lattice, and multipeakon has none. Use "
                      "scheme moving-mesh or auto.");
    else if (scheme == CUSPON_MOVING_MESH && checker->has_cuspon &&
             (problem->time.method == CUSPON_DOP853 || problem->time.method == CUSPON_RK4))
        ch_check_fail(checker, "/scheme",
                      "moving-mesh is singular each time a cusp passes a node, and only mfe gets "
                      "across. Use scheme potential (or auto), which keeps the full order.");
    else if ((obstacle || scheme == CUSPON_MULTIPEAKON) &&
             (problem->mesh.a > 0 || problem->mesh.has_origin))
        ch_check_fail(checker, problem->mesh.a > 0 ? "/mesh/a" : "/mesh/origin",
                      "mesh.a and mesh.origin describe the lattice, and %s. Use mesh.nodes and "
                      "mesh.domain.",
                      obstacle ? obstacle : "multipeakon has none");
}

void ch_check_mesh(ch_checker *checker) {
    if (check_numbers(checker))
        check_extent(checker);
    check_step(checker);
    check_boundary(checker);
    check_scheme(checker);
}
