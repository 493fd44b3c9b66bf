/* The potential scheme's sweeps; scheme/potential.c has the formulas. */
#include "simd/vector.h"

typedef struct pair {
    vec value, step;
} pair;

INLINE pair pair_advance(pair p, vec u, double mu) {
    vec step = u * p.value + mu * p.step;
    return (pair){p.value + step, step};
}

INLINE pair pair_pick(mask which, pair chosen, pair other) {
    return (pair){pick(which, chosen.value, other.value), pick(which, chosen.step, other.step)};
}

static void potential_gather(const ch_layout *layout, const double *u, double mu,
                             ch_pairs *matrix) {
    const vec *nodes = (const vec *)u;
    size_t last = layout->rows - 1;
    pair column[2] = {{splat(1), splat(0)}, {splat(0), splat(1)}};
    for (size_t i = 0; i < last; i++) {
        column[0] = pair_advance(column[0], nodes[i], mu);
        column[1] = pair_advance(column[1], nodes[i], mu);
    }
    for (int j = 0; j < 2; j++) {
        pair end = pair_pick(last_row(layout), pair_advance(column[j], nodes[last], mu), column[j]);
        *(vec *)matrix->value[j] = end.value;
        *(vec *)matrix->step[j] = end.step;
    }
}

INLINE vec potential_rate(pair p, pair c, vec u, double mu, double factor) {
    return (u * factor + (1 + mu) * factor) * (c.value * p.step - p.value * c.step);
}

static void potential_spread(const ch_layout *layout, const double *u, double mu, double factor,
                             const ch_pairs *carries, double *scratch, double *rate) {
    const vec *nodes = (const vec *)u;
    pair *forward = (pair *)scratch;
    size_t last = layout->rows - 1;
    pair p = {*(const vec *)carries->value[0], *(const vec *)carries->step[0]};
    pair c = {*(const vec *)carries->value[1], *(const vec *)carries->step[1]};
    for (size_t i = 0; i < last; i++) {
        forward[i] = p;
        p = pair_advance(p, nodes[i], mu);
    }
    mask used = last_row(layout);
    ((vec *)rate)[last] = pick(used, potential_rate(p, c, nodes[last], mu, factor), splat(0));
    c = pair_pick(used, pair_advance(c, nodes[last], mu), c);
    for (size_t i = last; i-- > 0;) {
        vec node = nodes[i];
        ((vec *)rate)[i] = potential_rate(forward[i], c, node, mu, factor);
        c = pair_advance(c, node, mu);
    }
}
