/* Peakons at kappa = 0 are solved on their crests alone. This draws the profile between and beyond
 * them, with the nodes crowding toward each crest. */
#include "report/report.h"

#define TAIL 20.0    /* how far beyond the outer crests to draw */
#define CROWDING 3.0 /* the spacing grows by e over this distance from a crest */

/* The distance from a crest at `share` of the way to one that is `length` away. */
static double distance_at(double share, double length) {
    return share < 1 ? -CROWDING * log1p(share * expm1(-length / CROWDING)) : length;
}

static void draw_between(const double *crest, size_t cells, double *x) {
    double half = ch_max(0, crest[1] - crest[0]) / 2;
    for (size_t j = 0; j <= cells; j++) {
        double share = 2 * (double)j / (double)cells;
        x[j] = share <= 1 ? crest[0] + distance_at(share, half)
                          : crest[1] - distance_at(2 - share, half);
    }
}

void ch_report_draw_crests(const ch_report *report, ch_curve *curve, double *x, double *w) {
    size_t crests = curve->nodes, cells = report->nodes - 1;
    size_t stretches = curve->periodic ? crests - 1 : crests + 1, each = cells / stretches;
    size_t first = curve->periodic ? 0 : each;
    for (size_t i = 0; i + 1 < crests; i++) {
        bool last = curve->periodic && i + 2 == crests;
        draw_between(curve->x + i, last ? cells - i * each : each, x + first + i * each);
    }
    for (size_t j = 0; !curve->periodic && j <= each; j++) {
        double distance = distance_at((double)j / (double)each, TAIL);
        x[each - j] = curve->x[0] - distance;
        x[cells - each + j] = curve->x[crests - 1] + distance;
    }
    for (size_t k = 0; k <= cells; k++) {
        x[k] = k ? ch_max(x[k], x[k - 1]) : x[k];
        w[k] = ch_curve_at(curve, x[k]);
    }
    for (size_t i = 0; i < crests; i++)
        w[curve->periodic && i + 1 == crests ? cells : first + i * each] = curve->w[i];
}
