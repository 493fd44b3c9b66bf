/* What the files of the PostgreSQL backend share. */
#ifndef STORE_POSTGRESQL_H
#define STORE_POSTGRESQL_H

#include <libpq-fe.h>

#include "store/backend.h"

#define POSTGRESQL_CHANNEL "cuspon"

/* Whether libpq will read the URL as it was meant. If not, it logs why, without the URL. */
bool postgresql_check_url(const char *url);

/* Connects, and creates or upgrades the tables. Otherwise it logs why and returns NULL, and says in
 * `*hopeless` (which may be NULL) whether the server answered and trying again cannot help. */
PGconn *postgresql_connect(const char *url, bool *hopeless);

/* A thread that passes notifications to a listener, and reconnects by itself. */
typedef struct postgresql_ear postgresql_ear;

postgresql_ear *postgresql_listen(const char *url, const store_listener *listener);
void postgresql_stop_listening(postgresql_ear *ear);

#endif
