/* What a problem will cost, as far as that shows before its mesh is planned. */
#include "check/check.h"
#include "exact/solitons.h"
#include "stepper/stepper.h"

double ch_problem_values(const cuspon_problem *problem, double nodes) {
    return (double)ch_problem_frames(problem) *
           (nodes * (problem->output.exact ? 3 : 2) + (double)problem->output.grid_points);
}

double ch_problem_least_evaluations(const cuspon_problem *problem) {
    const cuspon_time *time = &problem->time;
    /* Ripples have frequencies up to kappa, which bounds any stable step. */
    double steps = time->step > 0 ? time->end / time->step : time->end * problem->kappa / 8;
    return ch_max(steps, (double)ch_problem_frames(problem) - 1) *
           (double)ch_stepper_for(time->method)->evaluations;
}

void ch_check_limits(ch_checker *checker) {
    const cuspon_problem *problem = checker->problem;
    const cuspon_limits *limits = &problem->limits;
    double nodes = ch_max((double)problem->mesh.nodes, CUSPON_MIN_NODES);
    double values = ch_problem_values(problem, nodes);
    double work = ch_max(nodes, 32) * ch_problem_least_evaluations(problem);
    if (limits->nodes && problem->mesh.nodes > limits->nodes)
        ch_check_too_costly(checker, "/mesh/nodes",
                            "mesh.nodes is %zu, and the limit on nodes is %zu. Ask for fewer.",
                            problem->mesh.nodes, limits->nodes);
    else if (limits->values && values > (double)limits->values)
        ch_check_too_costly(checker, problem->output.times ? "/output/times" : "/output/frames",
                            "The result would hold %.4g numbers, and the limit on output values is "
                            "%zu. Ask for fewer frames, nodes or grid points.",
                            values, limits->values);
    else if (limits->work > 0 && work > limits->work)
        ch_check_too_costly(checker, problem->time.step > 0 ? "/time/step" : "/time/end",
                            "The run needs at least %.3g nodes times evaluations, and the limit on "
                            "work is %.3g. Shorten time.end, or ask for fewer nodes or steps.",
                            work, limits->work);
}

static double fastest_speed(const cuspon_problem *problem) {
    const cuspon_initial *initial = &problem->initial;
    double kappa = problem->kappa, speed = 0;
    if (initial->type == CUSPON_SAMPLES)
        return ch_largest_magnitude(initial->w, initial->sample_count) + 2 * kappa;
    if (initial->type != CUSPON_SOLITONS && initial->type != CUSPON_PEAKONS)
        return 1 + 2 * kappa;
    for (size_t i = 0; i < initial->wave_count; i++) {
        const cuspon_wave *wave = &initial->waves[i];
        speed = ch_max(speed, initial->type == CUSPON_SOLITONS
                                  ? fabs(2 * kappa / ch_wavenumber_of(wave, kappa).deficit)
                                  : fabs(wave->value) + 2 * kappa);
    }
    return speed;
}

double cuspon_problem_work(const cuspon_problem *problem) {
    const cuspon_mesh *mesh = &problem->mesh;
    double travel = fastest_speed(problem) * problem->time.end;
    double length = mesh->has_domain ? mesh->domain[1] - mesh->domain[0] : 80 + 1.5 * travel;
    double h = mesh->a > 0 ? 2 * atanh(mesh->a / problem->kappa) : 0.3;
    double nodes = mesh->nodes ? (double)mesh->nodes : length / h;
    double evaluations = ch_problem_least_evaluations(problem);
    if (problem->time.method == CUSPON_DOP853)
        evaluations += 60 * travel;
    double tolerance = cuspon_problem_tolerance(problem);
    double levels = tolerance > 0 ? ch_max(8, 2 * pow(tolerance, -1.0 / 6)) : 1;
    return levels * ch_max(nodes, 32) * evaluations + 20 * ch_problem_values(problem, nodes);
}
