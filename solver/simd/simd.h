/* The vector kernels, and the layout they share.
 *
 * Every scheme is a pair of linear recurrences, one from each end of the mesh. To vectorise them,
 * each SIMD lane takes one stretch of the mesh. A first pass ("gather") finds what each stretch
 * does to a value that enters it, those few numbers are joined across the lanes, and a second pass
 * ("spread") runs each stretch from its true carries. The state stays in this order for the whole
 * solve: steppers only add vectors, so they never see it. */
#ifndef CH_SIMD_H
#define CH_SIMD_H

#include <stdbool.h>
#include <stddef.h>

#define CH_MAX_LANES 8
#define CH_MAX_TERMS 9
#define CH_SHIFTS 32

/* Item (row, lane) is at row * lanes + lane. The first `full` lanes hold `rows` items and the
 * others one fewer, so that all padding is in the last row. */
typedef struct ch_layout {
    size_t count, lanes, rows, full, size;
} ch_layout;

/* The whole mesh as one stretch: what leaves it on each side if zero enters, and its decay. */
typedef struct ch_through {
    double leftward, rightward, decay;
} ch_through;

/* For v' = e v + q: what enters each stretch from each side if zero enters the mesh, and the
 * product of e on the way there. */
typedef struct ch_joined {
    _Alignas(64) double left[CH_MAX_LANES];
    double right[CH_MAX_LANES], left_decay[CH_MAX_LANES], right_decay[CH_MAX_LANES];
    ch_through total;
} ch_joined;

/* For the potential scheme's pairs of a value and its difference: the 2 by 2 matrices that take a
 * pair from each end of the mesh to each stretch, and from the right end past the left one. */
typedef struct ch_transfers {
    _Alignas(64) double from_left[4 * CH_MAX_LANES];
    double from_right[4 * CH_MAX_LANES], leftward[2][2];
} ch_transfers;

/* A lattice scheme's sweeps, as its last gather left them. */
typedef struct ch_sweeps {
    union {
        ch_joined joined;       /* moving mesh */
        ch_transfers transfers; /* potential */
    };
    ch_layout layout;
    double constant; /* delta in still water; for the potential, mu */
    double *scratch; /* ch_layout_scratch layouts long */
    bool leftward;   /* the way that the gather ran */
} ch_sweeps;

/* The value, and the potential's difference, that enter the mesh at each end; and the constant
 * factor of the rate. */
typedef struct ch_inflow {
    double left[2], right[2], factor;
} ch_inflow;

/* A weighted sum of vectors. */
typedef struct ch_terms {
    size_t count;
    const double *vector[CH_MAX_TERMS];
    double weight[CH_MAX_TERMS];
} ch_terms;

/* A Runge-Kutta stage: the rate at `from`, and then, if there are terms, to = base + step terms.
 * The last term's vector is the rate. `to` may be `from` or `base`. */
typedef struct ch_stage {
    const double *from, *base;
    double *rate, *to;
    double step;
    ch_terms terms;
} ch_stage;

/* The eight stages that end a DOP853 step, with the weights of its result and of its error against
 * the method of fifth order. That of third order weighs the first, the fifth and the last. */
typedef struct ch_embedded {
    const double *stage[8];
    double step, result[8], fifth[8], third[3];
} ch_embedded;

typedef struct ch_invariants {
    double mass, energy, hamiltonian;
} ch_invariants;

/* The potential scheme's sweeps, node by node and with a vector to spare at the end. The frame's X
 * takes the place of E, and its w that of E's rate. */
typedef struct ch_potential_frame {
    size_t nodes;
    double kappa, origin, h, sigma, lambda, still;
    const double *u;
    double *p, *p_rate, *e, *e_rate;
} ch_potential_frame;

/* How many eigenvalues lie above each shift, in a symmetric tridiagonal matrix whose diagonal is
 * zero but for `corner` at both ends. */
typedef struct ch_shifts {
    _Alignas(64) double shift[CH_SHIFTS];
    double corner[CH_SHIFTS];
    size_t above[CH_SHIFTS];
} ch_shifts;

/* Arrays are aligned to 64 bytes and hold whole vectors. */
typedef struct ch_simd {
    const char *name;
    size_t lanes;

    /* The second half of a stage, once its rate is there. */
    void (*combine)(size_t size, const ch_stage *stage);
    /* Over [begin, end): writes the result, and raises each norm to the largest
     * |error| / (floor + |y|), or to infinity if a number is not finite. */
    void (*conclude)(size_t begin, size_t end, const double *y, const ch_embedded *ending,
                     double floor, double *out, double norm[2]);
    /* Whether every item lies strictly between the bounds. */
    bool (*within)(size_t size, const double *y, double low, double high);

    /* A stage's `from` must be what was gathered last, and its `to` is gathered in turn. */
    void (*mesh_gather)(ch_sweeps *sweeps, const double *state);
    void (*mesh_stage)(ch_sweeps *sweeps, const ch_stage *stage, const ch_inflow *in);
    void (*potential_gather)(ch_sweeps *sweeps, const double *state);
    void (*potential_stage)(ch_sweeps *sweeps, const ch_stage *stage, const ch_inflow *in);

    void (*mesh_euler)(size_t size, double *delta, const double *rate, double dt);

    /* `state` and `rate` are d, w and energy, a layout each; `w_end` is w past each stretch.
     * `scratch` is 4 layouts long, and carries what the gather has found to the spread. */
    void (*peakon_gather)(const ch_layout *layout, const double *state, const double *w_end,
                          double kappa, double *scratch, ch_joined *joined, double *rate);
    void (*peakon_spread)(const ch_layout *layout, const double *state, const double *w_end,
                          double kappa, const double *scratch, const ch_joined *joined,
                          const ch_inflow *in, double *rate);
    /* `square` is the wave's height squared. */
    void (*peakon_settle)(const ch_layout *layout, double *state, const double *w_end,
                          double square);

    /* Of the gathered mesh: w at each cell's left node, and the cell's width in x. A cell under
     * `closed` in size counts with no slope. */
    ch_invariants (*mesh_frame)(const ch_sweeps *sweeps, const double *delta, const ch_inflow *in,
                                double kappa, double closed, double *w, double *width);
    ch_invariants (*potential_frame)(const ch_potential_frame *frame);
    ch_invariants (*peakon_frame)(const ch_layout *layout, const double *state, const double *w_end,
                                  double kappa);

    /* `squares` are those of the entries beside the diagonal. */
    void (*sturm)(size_t order, const double *squares, ch_shifts *shifts);
} ch_simd;

extern const ch_simd ch_simd_avx512, ch_simd_avx2, ch_simd_portable;

/* The widest kernels that the processor runs, up to the named ones; NULL names no bound. */
const ch_simd *ch_simd_up_to(const char *name);
const ch_simd *ch_simd_choose(void);

/* Still water is full of numbers that decay into the denormal range, where arithmetic is slow.
 * This flushes them to zero on the calling thread, and returns what to restore. */
unsigned long ch_denormals_flush(void);
void ch_denormals_restore(unsigned long saved);

ch_layout ch_layout_make(size_t count, size_t lanes);
void ch_layout_pack(const ch_layout *layout, const double *items, double padding, double *packed);
void ch_layout_unpack(const ch_layout *layout, const double *packed, double *items);

/* Whether a step's vectors far outgrow a second-level cache, so that to work a row out again is
 * quicker than to keep it. */
static inline bool ch_layout_is_long(const ch_layout *layout) {
    return layout->size > 24000;
}

/* The scratch space of ch_sweeps, in layouts. */
static inline size_t ch_layout_scratch(const ch_layout *layout) {
    return ch_layout_is_long(layout) ? 2 : 4;
}

#endif
