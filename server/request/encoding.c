#include "request/encoding.h"

#include <string.h>

#include "util/utf8.h"

typedef struct wide_encoding {
    size_t width; /* bytes in a code unit */
    bool big_endian;
} wide_encoding;

static uint32_t unit_at(const char *bytes, wide_encoding encoding) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++)
        unit = unit << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
    return unit;
}

/* JSON begins with a mark or an ASCII character, so its first code unit gives the encoding away. */
static const wide_encoding *detect(const char *bytes, size_t size) {
    static const wide_encoding encodings[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < sizeof encodings / sizeof *encodings; i++) {
        uint32_t first = size >= encodings[i].width ? unit_at(bytes, encodings[i]) : 0;
        if (first == 0xFEFF || (first > 0 && first < 0x80))
            return &encodings[i];
    }
    return NULL;
}

static bool convert(const char *bytes, size_t size, wide_encoding encoding, byte_buffer *out) {
    size_t at = 0;
    for (; at + encoding.width <= size; at += encoding.width) {
        uint32_t character = unit_at(bytes + at, encoding);
        if (encoding.width == 2 && (character & 0xFC00) == 0xD800 && at + 4 <= size) {
            at += 2;
            uint32_t low = unit_at(bytes + at, encoding);
            if ((low & 0xFC00) != 0xDC00)
                return false;
            character = 0x10000 + ((character & 0x3FF) << 10) + (low & 0x3FF);
        }
        if (character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF))
            return false;
        utf8_append(out, character);
    }
    return at == size;
}

bool encoding_to_utf8(const char **bytes, size_t *size, byte_buffer *converted,
                      problem_doc *problem) {
    if (*size >= 2 && memcmp(*bytes, "\x1F\x8B", 2) == 0) {
        problem_set(problem, 400, "invalid-json",
                    "The body is compressed with gzip. Send it uncompressed.");
        return false;
    }
    const wide_encoding *encoding = detect(*bytes, *size);
    if (encoding) {
        if (!convert(*bytes, *size, *encoding, converted)) {
            problem_set(problem, 400, "invalid-json",
                        "The body begins as UTF-%zu but is cut short or damaged. Send it as UTF-8.",
                        8 * encoding->width);
            return false;
        }
        if (converted->failed) {
            problem_set_no_memory(problem);
            return false;
        }
        *bytes = converted->data;
        *size = converted->size;
    }
    while (*size >= 3 && memcmp(*bytes, "\xEF\xBB\xBF", 3) == 0) {
        *bytes += 3;
        *size -= 3;
    }
    return true;
}
