/* The one UM-Bridge model: w at t = 0 on evenly spaced points, to w at the end on the same points.
 * An evaluation is an ordinary run. */
#ifndef UMBRIDGE_MODEL_H
#define UMBRIDGE_MODEL_H

#include "request/field.h"
#include "request/request.h"

#define MODEL_NAME "camassa-holm"

typedef struct model_config {
    double kappa;
    double domain[2];
    size_t points;
    double end;
    double tolerance;
} model_config;

/* Reads a message's `config`. What is wrong goes into the field's problem. */
bool model_read_config(const json_field *message, const request_limits *limits,
                       model_config *config);

/* The run for a message's `input`, or NULL. */
run_request *model_read_input(const json_field *message, const model_config *config,
                              const request_limits *limits);

#endif
