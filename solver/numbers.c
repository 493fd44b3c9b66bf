#include "numbers.h"

#include <math.h>
#include <stdlib.h>

double ch_largest_magnitude(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = ch_max(largest, fabs(values[i]));
    return largest;
}

size_t ch_locate(const double *sorted, size_t count, double value) {
    size_t low = 0, high = count - 1;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        if (sorted[middle] <= value)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static int compare_doubles(const void *a, const void *b) {
    double one = *(const double *)a, other = *(const double *)b;
    return (one > other) - (one < other);
}

void ch_sort(double *values, size_t count) {
    if (count)
        qsort(values, count, sizeof *values, compare_doubles);
}

bool ch_all_finite(const double *values, size_t count) {
    bool finite = true;
    for (size_t i = 0; i < count; i++)
        finite &= isfinite(values[i]) != 0;
    return finite;
}
