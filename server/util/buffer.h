/* A growing array of bytes. Start with `byte_buffer b = {0};`.
 *
 * Running out of memory sets `failed`, and every later append does nothing, so a writer appends
 * freely and checks once at the end. `data` comes from malloc and has a zero after its `size` bytes
 * whenever it is not NULL. */
#ifndef UTIL_BUFFER_H
#define UTIL_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct byte_buffer {
    char *data;
    size_t size, capacity;
    bool failed;
} byte_buffer;

/* Makes room for `extra` more bytes and returns where they go, or NULL. Follow with buffer_commit.
 */
char *buffer_reserve(byte_buffer *buffer, size_t extra);

/* Counts `written` of the reserved bytes as content. */
void buffer_commit(byte_buffer *buffer, size_t written);

void buffer_append(byte_buffer *buffer, const void *bytes, size_t size);
void buffer_append_text(byte_buffer *buffer, const char *text);
void buffer_printf(byte_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Hands the bytes to the caller, who frees them, and empties the buffer. NULL if it failed. */
char *buffer_take(byte_buffer *buffer, size_t *size);

/* Frees the bytes and leaves an empty buffer. */
void buffer_free(byte_buffer *buffer);

#endif
