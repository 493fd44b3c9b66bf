/* The routes of the UM-Bridge protocol 1.0. */
#ifndef UMBRIDGE_ROUTES_H
#define UMBRIDGE_ROUTES_H

#include "http/exchange.h"

void umbridge_get_info(http_exchange *x);
void umbridge_post_model_info(http_exchange *x);
void umbridge_post_input_sizes(http_exchange *x);
void umbridge_post_output_sizes(http_exchange *x);
void umbridge_post_evaluate(http_exchange *x);

/* Gradient, ApplyJacobian and ApplyHessian. */
void umbridge_post_unsupported(http_exchange *x);

#endif
