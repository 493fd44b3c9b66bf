#include "http/known_bodies.h"

#include <libdeflate.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { SLOTS = 2048, MAX_BODY = 4096 };

/* A body has one slot, by its checksum, and pushes out whatever was there. */
typedef struct known_body {
    char id[REQUEST_ID_SIZE];
    size_t size;
    char bytes[];
} known_body;

struct known_bodies {
    pthread_mutex_t mutex;
    known_body *slots[SLOTS];
};

known_bodies *known_bodies_create(void) {
    known_bodies *known = calloc(1, sizeof *known);
    if (known)
        known->mutex = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    return known;
}

void known_bodies_free(known_bodies *known) {
    for (size_t i = 0; known && i < SLOTS; i++)
        free(known->slots[i]);
    free(known);
}

static known_body **slot_of(known_bodies *known, const byte_buffer *body) {
    if (body->size == 0 || body->size > MAX_BODY)
        return NULL;
    return &known->slots[libdeflate_crc32(0, body->data, body->size) % SLOTS];
}

bool known_bodies_find(known_bodies *known, const byte_buffer *body, char id[REQUEST_ID_SIZE]) {
    known_body **slot = slot_of(known, body);
    if (!slot)
        return false;
    pthread_mutex_lock(&known->mutex);
    const known_body *entry = *slot;
    bool found =
        entry && entry->size == body->size && memcmp(entry->bytes, body->data, body->size) == 0;
    if (found)
        memcpy(id, entry->id, REQUEST_ID_SIZE);
    pthread_mutex_unlock(&known->mutex);
    return found;
}

void known_bodies_add(known_bodies *known, const byte_buffer *body, const char *id) {
    known_body **slot = slot_of(known, body);
    known_body *entry = slot ? malloc(sizeof *entry + body->size) : NULL;
    if (!entry)
        return;
    memcpy(entry->id, id, REQUEST_ID_SIZE);
    entry->size = body->size;
    memcpy(entry->bytes, body->data, body->size);
    pthread_mutex_lock(&known->mutex);
    known_body *old = *slot;
    *slot = entry;
    pthread_mutex_unlock(&known->mutex);
    free(old);
}
