/* POST /v1/batches and POST /v1/studies. Their other routes are those of every job. */
#ifndef GROUP_ROUTES_H
#define GROUP_ROUTES_H

#include "http/exchange.h"

void batches_post(http_exchange *x);
void studies_post(http_exchange *x);

#endif
