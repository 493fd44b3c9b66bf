/* None of these waits for a database that is known to be failing. */
#include "http/health.h"

#include <string.h>

static void reply_text(http_exchange *x, const char *json) {
    reply_bytes(x, MHD_HTTP_OK, JSON_CONTENT_TYPE, json, strlen(json));
}

void health_get_liveness(http_exchange *x) {
    reply_text(x, "{\"status\":\"ok\",\"version\":\"" CUSPON_VERSION "\"}");
}

void health_get_readiness(http_exchange *x) {
    store_status status = pool_health(x->service->pool);
    if (x->service->draining)
        reply_stopping(x);
    else if (status != STORE_OK)
        reply_store_fault(x, status);
    else
        reply_text(x, "{\"status\":\"ready\"}");
}

static void reply_metrics(http_exchange *x, const store_totals *totals) {
    byte_buffer text = {0};
    metrics_write(x->service, totals, &text);
    reply_buffer(x, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text);
}

static void measure_and_reply(http_exchange *x) {
    store_totals totals;
    bool measured = store_measure(pool_store(x->service->pool), &totals) == STORE_OK;
    reply_metrics(x, measured ? &totals : NULL);
}

void health_get_metrics(http_exchange *x) {
    if (pool_health(x->service->pool) == STORE_OK)
        exchange_continue(x, ON_QUICK_LANE, measure_and_reply);
    else
        reply_metrics(x, NULL);
}
