/* What the server counts, and the same as Prometheus text. */
#ifndef HTTP_METRICS_H
#define HTTP_METRICS_H

#include "http/server.h"

#define METRICS_STATUSES 600
#define METRICS_BUCKETS 8

typedef struct http_counters {
    atomic_size_t hits, misses;
    atomic_size_t responses[METRICS_STATUSES]; /* 0: the client left before there was one */
    atomic_size_t durations[METRICS_BUCKETS], microseconds;
} http_counters;

void metrics_count(http_counters *counters, unsigned status, double seconds);

/* `totals` is NULL if the store could not be measured. */
void metrics_write(http_service *service, const store_totals *totals, byte_buffer *out);

#endif
