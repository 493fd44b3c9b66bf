/* The integrable lattice, in delta_k = 2 tanh((X_{k+1} - X_k) / 2). The state is delta, then X_0.
 *
 * The two sweeps are arranged by cell. With e = (2 - delta) / (2 + delta) and q = S / (2 + delta),
 *
 *     l_{k+1} = e_k l_k + q_k      r_k = e_k r_{k+1} + q_k      w_k = l_k + r_k
 *     d delta_k / dt = delta_k (1 - delta_k / 2) (r_{k+1} - l_k)
 *
 * No cell reads its neighbour, and the rate keeps its relative accuracy at a crest, where delta is
 * tiny and w_{k+1} - w_k would cancel. The boundary is the pair l_0 and r_{N-1}. */
#include "scheme/scheme.h"

#include <string.h>

static bool has_cuspon(const ch_model *model) {
    return model->start.solitons && model->start.solitons->has_cuspon;
}

/* A cusp on a node closes two cells, where the sweeps are 0 / 0. At t = 0, the one time when that
 * can be arranged, the exact heights stand in for them. */
static bool uses_start(const ch_model *model, double t) {
    return t == 0 && has_cuspon(model);
}

static bool begin(ch_model *model) {
    const ch_start *start = &model->start;
    model->layout = ch_layout_make(start->nodes - 1, model->job->simd->lanes);
    size_t cells = model->layout.size;
    if (!ch_model_allocate(model, cells + model->layout.lanes, 6))
        return false;
    model->blocks[0] = (ch_block){cells, 0};
    model->blocks[1] = (ch_block){model->size, 1};
    ch_layout_pack(&model->layout, start->gap, 2 * start->lattice.s, model->state);
    model->state[cells] = start->first;
    return true;
}

/* Runs the first pass and joins it. Sets `edge` to w at the first and the last node. */
static void sweep(ch_model *model, double t, const double *state, ch_carries *carries,
                  double edge[2]) {
    const ch_start *start = &model->start;
    size_t lanes = model->layout.lanes;
    double from_left = 0, from_right = 0;
    model->job->simd->mesh_gather(&model->layout, state, 2 * start->lattice.s,
                                  ch_lattice_strength(&start->lattice), model->scratch, carries);
    if (start->boundary == CUSPON_EXACT) {
        if (t != model->ends_time) {
            double last = ch_lattice_label(&start->lattice, start->nodes - 1);
            model->ends[0] = ch_solitons_height(start->solitons, start->lattice.origin, t);
            model->ends[1] = ch_solitons_height(start->solitons, last, t);
            model->ends_time = t;
        }
        ch_through total = ch_carries_total(carries, lanes);
        double left = model->ends[0] - total.leftward, right = model->ends[1] - total.rightward;
        double inverse = 1 / (1 - total.decay * total.decay);
        from_left = (left - total.decay * right) * inverse;
        from_right = (right - total.decay * left) * inverse;
    }
    ch_through out = ch_carries_join(carries, lanes, from_left, from_right);
    edge[0] = from_left + out.leftward;
    edge[1] = from_right + out.rightward;
}

static void rate_at_start(ch_model *model, double *rate) {
    const ch_start *start = &model->start;
    for (size_t k = 0; k + 1 < start->nodes; k++)
        model->scratch[k] =
            (1 - start->gap[k] * start->gap[k] / 4) * (start->w[k + 1] - start->w[k]);
    ch_layout_pack(&model->layout, model->scratch, 0, rate);
    rate[model->layout.size] = start->w[0];
}

static void rate(ch_model *model, double t, const double *state, double *rate) {
    if (uses_start(model, t)) {
        rate_at_start(model, rate);
        return;
    }
    ch_carries carries;
    double edge[2];
    sweep(model, t, state, &carries, edge);
    model->job->simd->mesh_spread(&model->layout, state, model->scratch, &carries, rate);
    rate[model->layout.size] = edge[0];
}

static void euler(ch_model *model, double dt, const double *rate) {
    size_t cells = model->layout.size;
    model->job->simd->mesh_euler(cells, model->state, rate, dt);
    model->state[cells] += dt * rate[cells];
}

static bool inspect(ch_model *model, double before, double t) {
    (void)before;
    /* The cell that holds a cusp is rightly negative. */
    if (model->job->simd->within(model->layout.size, model->state, has_cuspon(model) ? -2 : 0, 2))
        return true;
    return ch_job_fail(model->job, "tangled-mesh", t, "The mesh tangled");
}

static void observe(ch_model *model, ch_frame *frame) {
    const ch_layout *layout = &model->layout;
    double *w = model->scratch + 4 * layout->size, *width = w + layout->size, edge[2];
    ch_carries carries;
    sweep(model, frame->t, model->state, &carries, edge);
    model->job->simd->mesh_observe(layout, model->state, model->scratch, &carries, w, width);
    ch_layout_unpack(layout, w, frame->w);
    frame->w[layout->count] = edge[1];
    if (uses_start(model, frame->t))
        memcpy(frame->w, model->start.w, frame->nodes * sizeof(double));
    frame->x[0] = model->state[layout->size];
    ch_layout_unpack(layout, width, frame->x + 1);
    ch_accumulate_positions(frame->x, frame->nodes);

    double *delta = model->scratch;
    ch_invariants sum = {0};
    ch_layout_unpack(layout, model->state, delta);
    for (size_t k = 0; k < layout->count; k++) {
        double rise = frame->w[k + 1] - frame->w[k];
        /* The infinite terms of the two cells closed by a cusp on a node cancel. */
        double shear = has_cuspon(model) && fabs(delta[k]) < 1e-9 ? 0 : rise * rise / delta[k];
        ch_invariants_add(&sum, model->start.lattice.kappa, delta[k],
                          (frame->w[k] + frame->w[k + 1]) / 2, shear);
    }
    frame->invariants = sum;
}

/* With T = delta / 2, sigma r_k^2 V_k = T_k / (1 - T_k) + T_{k-1} / (1 + T_{k-1}), and the r cancel
 * from V_k V_{k+1} by the product rule. */
static void couplings(ch_model *model, double *couplings) {
    size_t cells = model->layout.count;
    double *delta = model->scratch, still = 2 * model->start.lattice.s;
    ch_layout_unpack(&model->layout, model->state, delta);
    for (size_t k = 0; k < cells; k++) {
        double before = k ? delta[k - 1] : still, after = k + 1 < cells ? delta[k + 1] : still;
        double widening = delta[k] / (2 - delta[k]), narrowing = delta[k] / (2 + delta[k]);
        couplings[k] =
            sqrt(widening * narrowing /
                 ((widening + before / (2 + before)) * (after / (2 - after) + narrowing)));
    }
}

const ch_scheme ch_moving_mesh = {
    .cost = 1,
    .begin = begin,
    .rate = rate,
    .euler = euler,
    .inspect = inspect,
    .observe = observe,
    .couplings = couplings,
};
