#include "util/utf8.h"

#include <string.h>

uint32_t utf8_next(const char **at, const char *end) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*at)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
        return UTF8_INVALID;
    int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    if (end - *at < more)
        return UTF8_INVALID;
    uint32_t character = bytes[0] & (0x3FU >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_INVALID;
        character = character << 6 | (bytes[i] & 0x3FU);
    }
    if (character < least[more] || character > 0x10FFFF ||
        (character >= 0xD800 && character <= 0xDFFF))
        return UTF8_INVALID;
    *at += more;
    return character;
}

void utf8_append(byte_buffer *out, uint32_t character) {
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    unsigned char bytes[4];
    for (int i = more; i > 0; i--, character >>= 6)
        bytes[i] = (unsigned char)(0x80 | (character & 0x3F));
    bytes[0] = (unsigned char)(lead[more] | character);
    buffer_append(out, bytes, (size_t)more + 1);
}

bool utf8_is_control(uint32_t character) {
    return character < 0x20 || (character >= 0x7F && character < 0xA0) ||
           (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069) || character == UTF8_INVALID;
}

const char *utf8_excerpt(char excerpt[UTF8_EXCERPT_SIZE], const char *text, size_t size) {
    const char *end = text + size;
    size_t length = 0;
    while (text < end && length + 4 + sizeof "..." <= UTF8_EXCERPT_SIZE) {
        const char *start = text;
        bool control = utf8_is_control(utf8_next(&text, end));
        size_t bytes = control ? sizeof UTF8_REPLACEMENT - 1 : (size_t)(text - start);
        memcpy(excerpt + length, control ? UTF8_REPLACEMENT : start, bytes);
        length += bytes;
    }
    excerpt[length] = '\0';
    if (text < end)
        memcpy(excerpt + length, "...", sizeof "...");
    return excerpt;
}
