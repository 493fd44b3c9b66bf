/* Writes JSON values straight into a buffer, with no tree in between. */
#ifndef UTIL_JSON_WRITE_H
#define UTIL_JSON_WRITE_H

#include <stdint.h>

#include "util/buffer.h"

/* The most that a double and its comma take. */
#define JSON_BYTES_A_NUMBER 25

/* The shortest text that reads back as the same double; null for NaN and infinity. */
void json_write_number(byte_buffer *out, double value);

/* An array of `count` numbers; null if `values` is NULL. */
void json_write_numbers(byte_buffer *out, const double *values, size_t count);

/* An array of `rows` arrays of `columns` numbers. */
void json_write_rows(byte_buffer *out, const double *values, size_t rows, size_t columns);

/* A string in quotes; null if `text` is NULL. Bytes that are not UTF-8 become U+FFFD. */
void json_write_string(byte_buffer *out, const char *text);

/* Begins an object's member, or an array's item, with a comma unless it is the first. */
void json_write_key(byte_buffer *out, const char *key);
void json_write_item(byte_buffer *out);

/* Whole members: json_write_key and then the value. */
void json_member_number(byte_buffer *out, const char *key, double value);
void json_member_count(byte_buffer *out, const char *key, uint64_t value);
void json_member_numbers(byte_buffer *out, const char *key, const double *values, size_t count);
void json_member_string(byte_buffer *out, const char *key, const char *text);

/* A member whose value is, or begins with, `json`: "null", say, or "{". */
void json_member_raw(byte_buffer *out, const char *key, const char *json);

#endif
