/* Holds the large bodies on their way in and out to --max-buffered, so that slow clients cannot use
 * up the memory between them. */
#include "http/exchange.h"

enum { UNCOUNTED = 1 << 20 };

/* Adds `more` bytes of a body that then has `whole`, and replies if that is too much. One body
 * alone always has room, or else it could never be had. */
static bool count(http_exchange *x, size_t more, size_t whole) {
    size_t limit = x->service->options.max_buffered;
    size_t total = atomic_fetch_add(&x->service->buffered, more) + more;
    if (limit == 0 || total <= limit || total <= whole)
        return true;
    reply_error(x, MHD_HTTP_SERVICE_UNAVAILABLE, "buffers-full",
                "Large requests and results on their way fill the server's limit of %zu bytes "
                "(--max-buffered). Try again shortly.",
                limit);
    return false;
}

bool exchange_reserve(http_exchange *x, size_t size) {
    if (size <= UNCOUNTED || size <= x->reserved)
        return true;
    size_t more = size - x->reserved;
    x->reserved = size;
    if (count(x, more, size))
        return true;
    exchange_drop_body(x);
    return false;
}

void exchange_drop_body(http_exchange *x) {
    buffer_free(&x->body);
    if (x->reserved > 0)
        x->service->buffered -= x->reserved;
    x->reserved = 0;
}

bool exchange_reserve_result(http_exchange *x) {
    size_t size = x->record->parts[JOB_RESULT].size;
    if (size <= UNCOUNTED)
        return true;
    x->sending_result = true;
    return x->record->senders++ > 0 || count(x, size, size);
}

void exchange_drop_record(http_exchange *x) {
    if (x->sending_result && --x->record->senders == 0)
        x->service->buffered -= x->record->parts[JOB_RESULT].size;
    x->sending_result = false;
    job_record_release(x->record);
    x->record = NULL;
}
