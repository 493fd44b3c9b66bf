/* The routes for those who watch over the server. */
#ifndef HTTP_HEALTH_H
#define HTTP_HEALTH_H

#include "http/exchange.h"

void health_get_liveness(http_exchange *x);
void health_get_readiness(http_exchange *x);
void health_get_metrics(http_exchange *x);

#endif
