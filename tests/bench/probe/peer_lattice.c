/* The lattice as the paper solves it: a tridiagonal system for w, through LAPACK. Cell k adds
 * 2 / delta + delta / 2 to the diagonal at both its nodes and couples them by delta / 2 - 2 /
 * delta. Still water beyond each end counts as a cell with delta = 2 and no source. */
#include <arkode/arkode_erkstep.h>
#include <nvector/nvector_serial.h>
#include <stdlib.h>
#include <string.h>

#include "probe.h"

void dptsv_(const int *n, const int *columns, double *diagonal, double *off, double *b,
            const int *stride, int *info);

typedef struct lattice {
    size_t cells;
    double kappa, s;
    double *diagonal, *off, *w;
    double *own, *source; /* by cell, with one more at each end */
    const double *delta;  /* the input */
    double *answer;
} lattice;

static lattice lattice_create(const probe *p) {
    lattice l = {.kappa = probe_number(p, "kappa")};
    l.s = probe_number(p, "a") / l.kappa;
    l.delta = probe_numbers(p, &l.cells);
    l.diagonal = probe_doubles(l.cells + 1);
    l.off = probe_doubles(l.cells);
    l.w = probe_doubles(l.cells + 1);
    l.own = probe_doubles(l.cells + 2);
    l.source = probe_doubles(l.cells + 2);
    l.answer = probe_doubles(l.cells);
    l.own[0] = l.own[l.cells + 1] = 2;
    return l;
}

static void lattice_free(lattice *l) {
    double *arrays[] = {l->diagonal, l->off, l->w, l->own, l->source, l->answer};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
}

/* Leaves w in the lattice. False if the system is not positive definite. */
static bool lattice_rate(const lattice *l, const double *restrict delta, double *restrict rate) {
    double *restrict own = l->own, *restrict source = l->source, *restrict off = l->off;
    const size_t cells = l->cells;
    const double square = l->s * l->s, strength = l->kappa / (1 - square);
    for (size_t k = 0; k < cells; k++) {
        double inverse = 2 / delta[k];
        own[k + 1] = delta[k] / 2 + inverse;
        off[k] = delta[k] / 2 - inverse;
        source[k + 1] = strength * (2 * square * inverse - delta[k]);
    }
    for (size_t k = 0; k <= cells; k++) {
        l->diagonal[k] = own[k] + own[k + 1];
        l->w[k] = source[k] + source[k + 1];
    }
    int nodes = (int)cells + 1, one = 1, info = 0;
    dptsv_(&nodes, &one, l->diagonal, off, l->w, &nodes, &info);
    for (size_t k = 0; k < cells; k++)
        rate[k] = (1 - delta[k] * delta[k] / 4) * (l->w[k + 1] - l->w[k]);
    return info == 0;
}

static void run_dptsv(void *context) {
    const lattice *l = context;
    probe_require(lattice_rate(l, l->delta, l->answer), "dptsv failed");
}

/* From delta to its rate, with the settings `kappa` and `a`. */
void dptsv_probe(const probe *p) {
    lattice l = lattice_create(p);
    probe_time(p, run_dptsv, &l);
    probe_answer(l.answer, l.cells * sizeof(double));
    lattice_free(&l);
}

typedef struct sundials_run {
    lattice lattice;
    SUNContext context;
    double end, tolerance;
    int order, controller;
    long evaluations;
} sundials_run;

/* A positive return asks for a shorter step. */
static int sundials_rate(double t, N_Vector state, N_Vector rate, void *context) {
    (void)t;
    return !lattice_rate(context, NV_DATA_S(state), NV_DATA_S(rate));
}

static void run_sundials(void *context) {
    sundials_run *run = context;
    lattice *l = &run->lattice;
    N_Vector state = N_VNew_Serial((sunindextype)l->cells, run->context);
    probe_require(state && N_VEnableFusedOps_Serial(state, SUNTRUE) == 0, "out of memory");
    memcpy(NV_DATA_S(state), l->delta, l->cells * sizeof(double));
    void *erk = ERKStepCreate(sundials_rate, 0, state, run->context);
    double reached = 0;
    probe_require(erk && ERKStepSetUserData(erk, l) == 0 && ERKStepSetOrder(erk, run->order) == 0 &&
                      ERKStepSStolerances(erk, run->tolerance, 0) == 0 &&
                      ERKStepSetAdaptivityMethod(erk, run->controller, SUNTRUE, 0, NULL) == 0 &&
                      ERKStepSetMaxNumSteps(erk, 1000000) == 0 &&
                      ERKStepSetStopTime(erk, run->end) == 0 &&
                      ERKStepEvolve(erk, run->end, state, &reached, ARK_NORMAL) >= 0 &&
                      ERKStepGetNumRhsEvals(erk, &run->evaluations) == 0 &&
                      lattice_rate(l, NV_DATA_S(state), l->answer),
                  "ERKStep failed");
    ERKStepFree(&erk);
    N_VDestroy(state);
}

/* From delta at t = 0 to w at `end`, with ERKStep's `order`, `controller` and `tolerance`. */
void sundials_probe(const probe *p) {
    sundials_run run = {.lattice = lattice_create(p),
                        .end = probe_number(p, "end"),
                        .tolerance = probe_number(p, "tolerance"),
                        .order = (int)probe_number(p, "order"),
                        .controller = (int)probe_number(p, "controller")};
    probe_require(SUNContext_Create(NULL, &run.context) == 0, "out of memory");
    probe_time(p, run_sundials, &run);
    probe_figure("evaluations", (double)run.evaluations);
    probe_answer(run.lattice.w, (run.lattice.cells + 1) * sizeof(double));
    probe_require(SUNContext_Free(&run.context) == 0, "SUNContext_Free failed");
    lattice_free(&run.lattice);
}
