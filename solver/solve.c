/* cuspon_solve: check, plan, solve. */
#define _POSIX_C_SOURCE 200809L /* for clock_gettime */
#include "accuracy/drivers.h"
#include "check/check.h"

#include <stdlib.h>
#include <time.h>

/* 0 if there is no clock, which only blanks solve_seconds. */
static double now(void) {
    struct timespec time;
    return clock_gettime(CLOCK_MONOTONIC, &time)
               ? 0
               : (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void keep_first(void *context, const cuspon_fault *fault) {
    cuspon_fault *kept = context;
    if (!kept->code)
        *kept = *fault;
}

static bool set_times(ch_job *job) {
    const cuspon_problem *problem = job->problem;
    double *t = job->result->t = ch_job_doubles(job, job->frames);
    if (!t)
        return false;
    for (size_t i = 0; i < job->frames; i++)
        t[i] = problem->output.times  ? problem->output.times[i]
               : i + 1 == job->frames ? problem->time.end
                                      : problem->time.end * (double)i / (double)(job->frames - 1);
    return true;
}

static void solve(ch_job *job) {
    ch_plan plan = {0};
    cuspon_result *result = job->result;
    bool ok = set_times(job) && ch_plan_create(job, &plan) &&
              (job->tolerance > 0 ? ch_solve_to_tolerance(job, &plan) : ch_solve_once(job, &plan));
    if (!ok && result->status == CUSPON_STOPPED && result->frames)
        result->fault.time = ch_max(result->t[result->frames - 1], result->fault.time);
    ch_plan_free(&plan);
}

cuspon_status cuspon_solve(const cuspon_problem *problem, const cuspon_monitor *monitor,
                           cuspon_result **out) {
    double started = now();
    cuspon_result *result = *out = calloc(1, sizeof *result);
    if (!result)
        return CUSPON_NO_MEMORY;
    result->fault.time = NAN;
    result->discretization = (cuspon_discretization){
        .boundary = problem->mesh.boundary, .a = NAN, .origin = NAN, .domain = {NAN, NAN}};
    result->status = cuspon_problem_check(problem, keep_first, &result->fault);
    if (result->status == CUSPON_OK)
        solve(&(ch_job){.problem = problem,
                        .monitor = monitor,
                        .result = result,
                        .simd = ch_simd_choose(),
                        .tolerance = cuspon_problem_tolerance(problem),
                        .frames = ch_problem_frames(problem)});
    result->solve_seconds = now() - started;
    return result->status;
}

void cuspon_result_free(cuspon_result *result) {
    if (!result)
        return;
    void *arrays[] = {result->t,
                      result->x,
                      result->w,
                      result->exact_w,
                      result->grid_w,
                      result->lattice_linf,
                      result->lattice_e1,
                      result->pde_linf,
                      result->pde_l2,
                      result->estimate_linf,
                      result->mass,
                      result->energy,
                      result->hamiltonian,
                      result->spectrum_drift,
                      result->spectrum_waves};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    free(result);
}
