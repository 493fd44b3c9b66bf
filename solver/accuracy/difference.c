#include "accuracy/difference.h"

#include "numbers.h"

#include <math.h>

double ch_gauge_across(const ch_gauge *gauge, double difference, double slope) {
    return gauge->broken ? difference / ch_max(1, fabs(slope) / gauge->steep) : difference;
}

bool ch_gauge_is_sharp(const ch_curve *curve, size_t k) {
    const double *x = curve->x + k, *w = curve->w + k;
    return k > 0 && k + 1 < curve->nodes &&
           fabs(w[1] - w[0]) + fabs(w[0] - w[-1]) > 1.5 * fabs(w[0]) * (x[1] - x[-1]);
}

double ch_gauge_departure(const ch_gauge *gauge, ch_curve *curve, size_t k, double dx, double dw) {
    const double *x = curve->x, *w = curve->w;
    double worst = 0, reach = ch_max(fabs(dx), 1e-14 * (1 + fabs(x[k])));
    for (int side = -1; side <= 1; side += 2) {
        bool inside = side < 0 ? k > 0 : k + 1 < curve->nodes;
        size_t next = !inside ? k : side < 0 ? k - 1 : k + 1;
        double width = (x[next] - x[k]) * side;
        double slope = (w[next] - w[k]) * side / ch_max(width, reach);
        if (width < reach ||
            (gauge->cusps && fabs(slope) > 1.5 * fabs(w[k]) && fabs(w[k]) > 1e-4 * gauge->steep))
            slope = (ch_curve_at(curve, x[k] + side * reach) - w[k]) * side / reach;
        /* Across a wide cell the curve sags, and its mean slope says little of its ends. */
        else if (width > 0.5)
            slope = (w[next] / sinh(ch_min(width, 700)) - w[k] / tanh(width)) * side;
        worst = ch_max(worst, ch_gauge_across(gauge, fabs(dw - slope * dx), slope));
    }
    return worst;
}

/* Whether the curve passes within `radius` of a point, with x stretched by the steep slope. */
static bool passes(const ch_gauge *gauge, ch_curve *curve, double x, double w, double radius) {
    double reach = radius / gauge->steep;
    double low = ch_curve_at(curve, x - reach), high = ch_curve_at(curve, x + reach);
    double least = ch_min(low, high), most = ch_max(low, high);
    for (size_t k = ch_locate(curve->x, curve->nodes, x - reach);
         k < curve->nodes && curve->x[k] <= x + reach && (w < least - radius || w > most + radius);
         k++)
        if (curve->x[k] >= x - reach) {
            least = ch_min(least, curve->w[k]);
            most = ch_max(most, curve->w[k]);
        }
    return w >= least - radius && w <= most + radius;
}

static double farthest(const ch_gauge *gauge, const ch_curve *from, ch_curve *to, double most) {
    for (size_t k = 0; k < from->nodes; k++) {
        double x = from->x[k], w = from->w[k], gap = fabs(ch_curve_at(to, x) - w);
        while (gauge->broken && gap > most && passes(gauge, to, x, w, 0.7 * gap))
            gap *= 0.7;
        most = ch_max(most, gap);
    }
    return most;
}

double ch_gauge_distance(const ch_gauge *gauge, ch_curve *one, ch_curve *other) {
    return farthest(gauge, other, one, farthest(gauge, one, other, 1e-16 * gauge->steep));
}

double ch_curve_sway(ch_curve *curve, double x, double w, double shift) {
    return ch_max(fabs(ch_curve_at(curve, x - shift) - w), fabs(ch_curve_at(curve, x + shift) - w));
}
