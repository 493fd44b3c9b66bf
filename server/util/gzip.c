#include "util/gzip.h"

#include <libdeflate.h>

/* The digits of doubles hardly repeat, so a higher level takes longer for a few percent. */
enum { LEVEL = 1 };

bool gzip_compress(const void *bytes, size_t size, byte_buffer *out) {
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(LEVEL);
    if (!compressor)
        return false;
    size_t bound = libdeflate_gzip_compress_bound(compressor, size);
    char *room = buffer_reserve(out, bound);
    size_t written = room ? libdeflate_gzip_compress(compressor, bytes, size, room, bound) : 0;
    libdeflate_free_compressor(compressor);
    if (written)
        buffer_commit(out, written);
    return written > 0;
}
