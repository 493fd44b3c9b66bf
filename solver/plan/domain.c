/* Leaves room for a wave's travel and its dispersive tail. */
#include "plan/plan.h"

#define WIDEST 7000.0

/* A tail exp(-beta x) ahead of the wave travels at 2 kappa / (1 - beta^2), or with the fastest
 * crest. The front has fallen by exp(-fall) where the best of these bounds says so. */
static double reach_right(double kappa, double crest, double end, double fall) {
    double reach = INFINITY;
    for (int i = 0; i < 24; i++) {
        double beta = 1 / (1 + 0.002 * pow(1.6, i));
        double speed = ch_max(crest + 2 * kappa, 2 * kappa / (1 - beta * beta));
        reach = ch_min(reach, fall / beta + speed * end);
    }
    return reach;
}

/* Ripples run left at up to kappa / 4, and end in an Airy tail. */
static double reach_left(double kappa, double trough, double end, double fall) {
    double airy = cbrt(0.19 * kappa * end * 2.25 * fall * fall);
    return (kappa / 4 + trough) * end + hypot(fall, airy);
}

/* The integral of w - w_xx + kappa where that is negative. It may gather into a trough, which runs
 * left, however positive w is at first. */
static double deficit(const ch_profile *profile, double kappa) {
    double sum = 0;
    for (size_t i = 1; i < profile->count; i++) {
        const ch_point *point = &profile->table[i];
        sum += ch_max(0, point->curvature - point->w - kappa) * (point->x - point[-1].x);
    }
    return sum;
}

/* A tail that falls only as a power of x is cut where the mesh would grow past WIDEST. Returns how
 * small the wave is there; the estimate owns up to it. */
static double affordable(const ch_profile *profile, double smallness) {
    while (smallness < 1e-3) {
        double here[2], higher[2];
        ch_profile_support(profile, smallness, here);
        ch_profile_support(profile, 10 * smallness, higher);
        if (here[1] - here[0] < ch_max(WIDEST, 1.4 * (higher[1] - higher[0])))
            break;
        smallness *= 1.5;
    }
    return smallness;
}

void ch_plan_domain(const ch_job *job, const ch_plan *plan, double range[2]) {
    const cuspon_problem *problem = job->problem;
    const ch_profile *profile = &plan->profile;
    if (problem->mesh.has_domain) {
        range[0] = problem->mesh.domain[0];
        range[1] = problem->mesh.domain[1];
        return;
    }
    double smallness = job->tolerance > 0 ? 1e-2 * job->tolerance : 1e-8;
    double room = ch_max(1, plan->room), end = problem->time.end;
    /* No crest outgrows the energy, and a wide hump sheds solitons of twice its height. */
    double bound = sqrt(profile->energy / 2);
    double crest = ch_min(bound, 2 * ch_max(profile->highest, -profile->lowest / 2));
    double trough =
        ch_min(bound, ch_max(-1.5 * profile->lowest, 0.25 * deficit(profile, problem->kappa)));
    smallness = affordable(profile, ch_max(smallness / (room * room), 1e-14));
    ch_profile_support(profile, smallness, range);
    for (int i = 0; pow(0.02, i) > smallness; i++) {
        double share = pow(0.02, i), fall = log(share / smallness), part[2];
        ch_profile_support(profile, 0.02 * ch_max(share, smallness / 0.02), part);
        range[0] = ch_min(range[0],
                          part[0] - room * reach_left(problem->kappa, share * trough, end, fall));
        range[1] = ch_max(range[1],
                          part[1] + room * reach_right(problem->kappa, share * crest, end, fall));
    }
}
