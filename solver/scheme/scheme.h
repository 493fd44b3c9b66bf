/* A scheme turns the PDE into ordinary differential equations on a mesh. A model is one scheme on
 * one mesh, with its state. */
#ifndef CH_SCHEME_H
#define CH_SCHEME_H

#include "exact/solitons.h"
#include "job.h"
#include "scheme/lattice.h"

/* A mesh at t = 0, node by node. */
typedef struct ch_start {
    size_t nodes;
    cuspon_boundary boundary;
    ch_lattice lattice;    /* multipeakon uses only its kappa */
    ch_solitons *solitons; /* the lattice's exact solution, where there is one */
    double first;          /* X_0 */
    double *gap;           /* of each cell: delta on the lattice, else its width */
    double *w;             /* multipeakon and exact solutions only */
    double scale;          /* the height of the wave */
} ch_start;

/* A model at one time. The caller owns the arrays. */
typedef struct ch_frame {
    double t;
    size_t nodes;
    double *x, *w;
    ch_invariants invariants;
} ch_frame;

/* A run of the state, up to `end`, whose step errors count against floor + |value|. */
typedef struct ch_block {
    size_t end;
    double floor;
} ch_block;

typedef struct ch_model {
    ch_sweeps sweeps; /* of a lattice scheme */
    const struct ch_scheme *scheme;
    ch_job *job;
    ch_start start; /* its arrays stay with the caller, and outlive the model */
    ch_layout layout;
    size_t size; /* of the state, in whole vectors */
    double *state, *scratch;
    ch_block blocks[5];
    double ends[6], ends_time; /* what the scheme keeps of the mesh's two ends */
    double breaking_time;      /* NAN until the wave breaks */
} ch_model;

typedef struct ch_scheme {
    double cost; /* of one node in one evaluation with its stepping, in rough nanoseconds */
    /* Sets the layout and blocks, calls ch_model_allocate and fills the state. */
    bool (*begin)(ch_model *model);
    void (*rate)(ch_model *model, double t, const double *state, double *rate);
    /* A whole stage in one pass; may be NULL. `chained` says that its `from` is the last stage's
     * `to`, and that nothing but `inspect` has come between. */
    void (*stage)(ch_model *model, double t, const ch_stage *stage, bool chained);
    /* The first-order step, if it is not state += dt rate. */
    void (*euler)(ch_model *model, double dt, const double *rate);
    /* Looks at the state after each step, from `before` to `t`; may be NULL. */
    bool (*inspect)(ch_model *model, double before, double t);
    /* Fills the frame at frame->t. */
    void (*observe)(ch_model *model, ch_frame *frame);
    /* 1 / sqrt(V_k V_{k+1}) for each cell, for the spectrum; NULL without a lattice. */
    void (*couplings)(ch_model *model, double *couplings);
} ch_scheme;

extern const ch_scheme ch_moving_mesh, ch_potential, ch_multipeakon;

bool ch_model_create(ch_model *model, ch_job *job, cuspon_scheme scheme, const ch_start *start);
void ch_model_free(ch_model *model);

/* For schemes: a state and a scratch space, of so many numbers. */
bool ch_model_allocate(ch_model *model, size_t size, size_t scratch);

/* The `rate` of a scheme that has a `stage`. */
void ch_rate_by_stage(ch_model *model, double t, const double *state, double *rate);

/* Turns x[1..] from the cells' widths into positions after x[0], with compensated sums. */
void ch_accumulate_positions(double *x, size_t nodes);

#endif
