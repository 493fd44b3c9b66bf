/* In a tree from request_parse, a long array of numbers is one value: a string that holds a zero
 * byte and then the doubles. The functions of field.h hide the difference. */
#ifndef REQUEST_PACKED_H
#define REQUEST_PACKED_H

#include <jansson.h>
#include <stdbool.h>

static inline bool packed_is(const json_t *value) {
    return json_string_length(value) > 0 && json_string_value(value)[0] == '\0';
}

static inline size_t packed_count(const json_t *value) {
    return (json_string_length(value) - 1) / sizeof(double);
}

/* Not aligned: copy them out. */
static inline const void *packed_numbers(const json_t *value) {
    return json_string_value(value) + 1;
}

#endif
