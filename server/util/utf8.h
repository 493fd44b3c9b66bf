#ifndef UTIL_UTF8_H
#define UTIL_UTF8_H

#include <stddef.h>
#include <stdint.h>

#include "util/buffer.h"

#define UTF8_INVALID UINT32_MAX
#define UTF8_REPLACEMENT "\xEF\xBF\xBD"

/* The character at `*at`, which must be before `end`, and steps past it. A byte that begins no
 * valid character gives UTF8_INVALID and a step of one. */
uint32_t utf8_next(const char **at, const char *end);

void utf8_append(byte_buffer *out, uint32_t character);

/* Whether a character steers a terminal or the direction of text, or is UTF8_INVALID. */
bool utf8_is_control(uint32_t character);

/* The start of a user's text, fit to stand in a message: valid, with no control characters, and
 * ending in "..." if it was cut. Returns `excerpt`. */
#define UTF8_EXCERPT_SIZE 64
const char *utf8_excerpt(char excerpt[UTF8_EXCERPT_SIZE], const char *text, size_t size);

#endif
