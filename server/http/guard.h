/* Who may ask. Each check that returns false has replied. */
#ifndef HTTP_GUARD_H
#define HTTP_GUARD_H

#include "http/exchange.h"

/* The body's length must be beyond doubt, or a proxy could see other requests than we do. */
bool guard_framing(http_exchange *x);

/* Checks Host and Origin, and answers a browser's preflight. */
bool guard_site(http_exchange *x, const char *method, route_access access);

bool guard_token(http_exchange *x);

/* Adds to the reply what lets a permitted site's page read it. */
void guard_allow_origin(http_exchange *x);

void guard_digest(const char *token, uint8_t digest[SHA256_DIGEST_SIZE]);

#endif
