/* Finds values in JSON that this program wrote (compact, with plain keys), without making a tree:
 * a stored result may hold millions of numbers. Other bytes are safe to pass, but what is found in
 * them means nothing. Users' JSON is read by request_parse. */
#ifndef UTIL_JSON_SPAN_H
#define UTIL_JSON_SPAN_H

#include <stdbool.h>
#include <stddef.h>

/* The text of one value. Both ends are NULL for a value that is not there. */
typedef struct json_span {
    const char *begin, *end;
} json_span;

json_span json_span_of(const char *bytes, size_t size);
size_t json_span_size(json_span span);

/* The member at a path such as "errors.pde.linf". A null counts as not there. */
json_span json_span_get(json_span object, const char *path);

/* Steps `*item`, which starts as {0}, through an array. False after the last item. */
bool json_span_next(json_span array, json_span *item);

/* The last item of an array. */
json_span json_span_last(json_span array);

/* Whether the value is the string `text`. */
bool json_span_is(json_span span, const char *text);

/* NAN if the value is not a number. */
double json_span_number(json_span span);

/* An array of numbers, from malloc. NULL if there is no such array or no memory. */
double *json_span_numbers(json_span array, size_t *count);

#endif
