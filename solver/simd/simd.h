/* The vector kernels, and the layout they share.
 *
 * Every scheme is a pair of linear recurrences, one from each end of the mesh. To vectorise them,
 * each SIMD lane takes one stretch of the mesh. A first pass ("gather") finds what each stretch
 * does to a value that enters it, the scheme joins those few numbers in scalar code, and a second
 * pass
 * ("spread") runs each stretch from its true carries. The state stays in this order for the whole
 * solve: steppers only add vectors, so they never see it. */
#ifndef CH_SIMD_H
#define CH_SIMD_H

#include <stdbool.h>
#include <stddef.h>

#define CH_MAX_LANES 8
#define CH_MAX_TERMS 12

/* Item (row, lane) is at row * lanes + lane. The first `full` lanes hold `rows` items and the
 * others one fewer, so that all padding is in the last row. */
typedef struct ch_layout {
    size_t count, lanes, rows, full, size;
} ch_layout;

/* For v' = e v + q along each stretch: the product of e, and what leaves each end if zero enters.
 * After ch_carries_join, `left` and `right` are what truly enters from that side. */
typedef struct ch_carries {
    _Alignas(64) double decay[CH_MAX_LANES];
    double left[CH_MAX_LANES], right[CH_MAX_LANES];
} ch_carries;

/* The potential scheme's pairs of a value and its difference: two of them make a stretch's transfer
 * matrix, or its carries from the left and from the right. */
typedef struct ch_pairs {
    _Alignas(64) double value[2][CH_MAX_LANES];
    double step[2][CH_MAX_LANES];
} ch_pairs;

/* A weighted sum of vectors. */
typedef struct ch_terms {
    size_t count;
    const double *vector[CH_MAX_TERMS];
    double weight[CH_MAX_TERMS];
} ch_terms;

/* The eight stages that end a DOP853 step, and the weights of its result and its two estimates. */
typedef struct ch_embedded {
    const double *stage[8];
    double result[8], error[2][8];
} ch_embedded;

/* Arrays are aligned to 64 bytes and hold whole vectors. `scratch` is 4 layouts long, and carries
 * what a gather has found to the spread that follows it. */
typedef struct ch_simd {
    const char *name;
    size_t lanes;

    /* out = y + terms; `out` may be `y`. */
    void (*combine)(size_t size, const double *y, const ch_terms *terms, double *out);
    /* Over [begin, end): writes the result, and raises each norm to the largest
     * |error| / (floor + |y|), or to infinity if a number is not finite. */
    void (*conclude)(size_t begin, size_t end, const double *y, const ch_embedded *step,
                     double floor, double *out, double norm[2]);
    /* Whether every item lies strictly between the bounds. */
    bool (*within)(size_t size, const double *y, double low, double high);

    void (*mesh_gather)(const ch_layout *layout, const double *delta, double still, double strength,
                        double *scratch, ch_carries *carries);
    void (*mesh_spread)(const ch_layout *layout, const double *delta, const double *scratch,
                        const ch_carries *carries, double *rate);
    /* w at each cell's left node, and the cell's width in x. */
    void (*mesh_observe)(const ch_layout *layout, const double *delta, const double *scratch,
                         const ch_carries *carries, double *w, double *width);
    void (*mesh_euler)(size_t size, double *delta, const double *rate, double dt);

    void (*potential_gather)(const ch_layout *layout, const double *u, double mu, ch_pairs *matrix);
    void (*potential_spread)(const ch_layout *layout, const double *u, double mu, double factor,
                             const ch_pairs *carries, double *scratch, double *rate);

    /* `state` and `rate` are d, w and energy, a layout each; `w_end` is w past each stretch. */
    void (*peakon_gather)(const ch_layout *layout, const double *state, const double *w_end,
                          double kappa, double *scratch, ch_carries *carries, double *rate);
    void (*peakon_spread)(const ch_layout *layout, const double *state, const double *w_end,
                          double kappa, const double *scratch, const ch_carries *carries,
                          double *rate);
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
size_t ch_layout_index(const ch_layout *layout, size_t item);
void ch_layout_pack(const ch_layout *layout, const double *items, double padding, double *packed);
void ch_layout_unpack(const ch_layout *layout, const double *packed, double *items);

/* The whole mesh as one stretch: what leaves it on each side if zero enters, and its decay. */
typedef struct ch_through {
    double leftward, rightward, decay;
} ch_through;

static inline ch_through ch_carries_total(const ch_carries *carries, size_t lanes) {
    ch_through total = {0, 0, 1};
    for (size_t lane = 0; lane < lanes; lane++) {
        total.rightward = carries->decay[lane] * total.rightward + carries->left[lane];
        total.leftward += total.decay * carries->right[lane];
        total.decay *= carries->decay[lane];
    }
    return total;
}

/* Joins the stretches, given what enters the mesh at each end. Returns what leaves it. */
static inline ch_through ch_carries_join(ch_carries *carries, size_t lanes, double from_left,
                                         double from_right) {
    for (size_t lane = 0, mirror = lanes - 1; lane < lanes; lane++, mirror--) {
        double rightward = carries->decay[lane] * from_left + carries->left[lane];
        double leftward = carries->decay[mirror] * from_right + carries->right[mirror];
        carries->left[lane] = from_left;
        carries->right[mirror] = from_right;
        from_left = rightward;
        from_right = leftward;
    }
    return (ch_through){.leftward = from_right, .rightward = from_left};
}

#endif
