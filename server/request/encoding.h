#ifndef REQUEST_ENCODING_H
#define REQUEST_ENCODING_H

#include "util/problem.h"

/* Makes `*bytes` and `*size` the body's text in UTF-8, with no byte-order mark. UTF-16 and UTF-32,
 * with a mark or without, are converted into `converted`, which the caller frees. */
bool encoding_to_utf8(const char **bytes, size_t *size, byte_buffer *converted,
                      problem_doc *problem);

#endif
