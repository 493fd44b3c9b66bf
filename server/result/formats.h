/* The converters behind result_format. A new format is a file and a line in formats.c. */
#ifndef RESULT_FORMATS_H
#define RESULT_FORMATS_H

#include "util/buffer.h"

bool csv_convert(const char *body, size_t size, byte_buffer *out);
bool npz_convert(const char *body, size_t size, byte_buffer *out);

#endif
