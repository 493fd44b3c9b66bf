#ifndef UTIL_GZIP_H
#define UTIL_GZIP_H

#include "util/buffer.h"

/* Appends the bytes as one gzip member, favouring speed. False if memory ran out. */
bool gzip_compress(const void *bytes, size_t size, byte_buffer *out);

#endif
