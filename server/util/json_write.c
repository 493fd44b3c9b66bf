#include "util/json_write.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "util/number.h"
#include "util/utf8.h"

/* Numbers written between two checks for room. */
enum { CHUNK = 256 };

static char *write_number(char *at, double value) {
    if (isfinite(value))
        return number_write(at, value);
    memcpy(at, "null", sizeof "null");
    return at + sizeof "null" - 1;
}

void json_write_number(byte_buffer *out, double value) {
    char *room = buffer_reserve(out, NUMBER_TEXT_SIZE);
    if (room)
        buffer_commit(out, (size_t)(write_number(room, value) - room));
}

void json_write_numbers(byte_buffer *out, const double *values, size_t count) {
    if (!values) {
        buffer_append_text(out, "null");
        return;
    }
    if (count > CHUNK)
        buffer_reserve(out, count * JSON_BYTES_A_NUMBER);
    buffer_append(out, "[", 1);
    for (size_t i = 0; i < count;) {
        size_t stop = count - i > CHUNK ? i + CHUNK : count;
        char *room = buffer_reserve(out, (stop - i) * NUMBER_TEXT_SIZE);
        if (!room)
            return;
        char *at = room;
        for (; i < stop; i++) {
            if (i)
                *at++ = ',';
            at = write_number(at, values[i]);
        }
        buffer_commit(out, (size_t)(at - room));
    }
    buffer_append(out, "]", 1);
}

void json_write_rows(byte_buffer *out, const double *values, size_t rows, size_t columns) {
    buffer_append(out, "[", 1);
    for (size_t row = 0; row < rows; row++) {
        json_write_item(out);
        json_write_numbers(out, values + row * columns, columns);
    }
    buffer_append(out, "]", 1);
}

void json_write_string(byte_buffer *out, const char *text) {
    if (!text) {
        buffer_append_text(out, "null");
        return;
    }
    const char *end = text + strlen(text);
    const char *unwritten = text;
    buffer_append(out, "\"", 1);
    while (text < end) {
        const char *start = text;
        uint32_t character = utf8_next(&text, end);
        if (character != '"' && character != '\\' && !utf8_is_control(character))
            continue;
        buffer_append(out, unwritten, (size_t)(start - unwritten));
        unwritten = text;
        if (character == UTF8_INVALID)
            buffer_append_text(out, UTF8_REPLACEMENT);
        else if (utf8_is_control(character))
            buffer_printf(out, "\\u%04x", (unsigned)character);
        else
            buffer_printf(out, "\\%c", (char)character);
    }
    buffer_append(out, unwritten, (size_t)(end - unwritten));
    buffer_append(out, "\"", 1);
}

void json_write_item(byte_buffer *out) {
    if (out->size && out->data[out->size - 1] != '{' && out->data[out->size - 1] != '[')
        buffer_append(out, ",", 1);
}

void json_write_key(byte_buffer *out, const char *key) {
    json_write_item(out);
    json_write_string(out, key);
    buffer_append(out, ":", 1);
}

void json_member_number(byte_buffer *out, const char *key, double value) {
    json_write_key(out, key);
    json_write_number(out, value);
}

void json_member_count(byte_buffer *out, const char *key, uint64_t value) {
    json_write_key(out, key);
    buffer_printf(out, "%" PRIu64, value);
}

void json_member_numbers(byte_buffer *out, const char *key, const double *values, size_t count) {
    json_write_key(out, key);
    json_write_numbers(out, values, count);
}

void json_member_string(byte_buffer *out, const char *key, const char *text) {
    json_write_key(out, key);
    json_write_string(out, text);
}

void json_member_raw(byte_buffer *out, const char *key, const char *json) {
    json_write_key(out, key);
    buffer_append_text(out, json);
}
