/* The ids of small bodies that were posted lately, so that a repeat need not be parsed. A body's id
 * never changes, so nothing here can go stale. */
#ifndef HTTP_KNOWN_BODIES_H
#define HTTP_KNOWN_BODIES_H

#include "request/request.h"

typedef struct known_bodies known_bodies;

known_bodies *known_bodies_create(void);
void known_bodies_free(known_bodies *known);

bool known_bodies_find(known_bodies *known, const byte_buffer *body, char id[REQUEST_ID_SIZE]);
void known_bodies_add(known_bodies *known, const byte_buffer *body, const char *id);

#endif
