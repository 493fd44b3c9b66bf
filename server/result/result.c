#include "result/result.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "request/formula.h"
#include "result/encode.h"
#include "util/json_span.h"

static result_outcome encode(const result_source *source, result_outcome outcome,
                             run_result *result) {
    *result = (run_result){.outcome = outcome, .solve_seconds = source->solved->solve_seconds};
    encode_result(source, &result->body, &result->metrics);
    if (result->body.failed || result->metrics.failed ||
        (source->fault && !result_problem_from_metrics(result->metrics.data, result->metrics.size,
                                                       &result->problem))) {
        result_free(result);
        result->outcome = RESULT_NO_MEMORY;
    }
    return result->outcome;
}

static result_outcome encode_stopped(result_source source, const result_reason *reason, double time,
                                     run_result *result) {
    static const result_reason unexplained = {"stopped", "The run was stopped before its end.",
                                              true};
    if (!reason || !reason->code)
        reason = &unexplained;
    cuspon_fault fault = {.code = reason->code, .time = time};
    (void)snprintf(fault.message, sizeof fault.message, "%s",
                   reason->message ? reason->message : unexplained.message);
    source.fault = &fault;
    source.status = reason->cancelled ? "cancelled" : "failed";
    return encode(&source, RESULT_STOPPED, result);
}

static void solve(const run_request *request, const cuspon_problem *problem,
                  const cuspon_monitor *monitor, const result_reason *reason, run_result *result) {
    cuspon_result *solved = NULL;
    cuspon_status status = cuspon_solve(problem, monitor, &solved);
    result_source source = {.id = request->id,
                            .canonical = request->canonical,
                            .canonical_size = request->canonical_size,
                            .status = status == CUSPON_OK ? "succeeded" : "failed",
                            .solved = solved,
                            .grid = problem->output.grid};
    if (!solved || status == CUSPON_NO_MEMORY) {
        result->outcome = RESULT_NO_MEMORY;
    } else if (status == CUSPON_OK) {
        encode(&source, RESULT_SUCCEEDED, result);
    } else if (status == CUSPON_STOPPED) {
        encode_stopped(source, reason, solved->fault.time, result);
    } else {
        source.fault = &solved->fault;
        encode(&source, status == CUSPON_TOO_COSTLY ? RESULT_STOPPED : RESULT_FAILED, result);
    }
    cuspon_result_free(solved);
}

result_outcome result_solve(const run_request *request, const cuspon_monitor *monitor,
                            const result_reason *reason, run_result *result) {
    *result = (run_result){.outcome = RESULT_NO_MEMORY};
    cuspon_problem problem = request->problem;
    compiled_formula *formula = request->formula ? formula_compile(request->formula) : NULL;
    if (formula)
        problem.initial.function = (cuspon_function){formula_evaluate, formula};
    double *grid = NULL;
    if (problem.output.grid_points && !problem.output.grid)
        problem.output.grid = grid =
            request_even_points(request->grid_domain, problem.output.grid_points);
    if ((formula || !request->formula) && (problem.output.grid || !problem.output.grid_points))
        solve(request, &problem, monitor, reason, result);
    free(grid);
    formula_free(formula);
    return result->outcome;
}

result_outcome result_abandon(const char *id, const char *canonical, size_t canonical_size,
                              const result_reason *reason, run_result *result) {
    static const cuspon_result nothing;
    result_source source = {
        .id = id, .canonical = canonical, .canonical_size = canonical_size, .solved = &nothing};
    return encode_stopped(source, reason, NAN, result);
}

void result_free(run_result *result) {
    buffer_free(&result->body);
    buffer_free(&result->metrics);
    buffer_free(&result->problem);
}

bool result_problem_from_metrics(const char *metrics, size_t size, byte_buffer *out) {
    json_span document = json_span_of(metrics, size);
    json_span id = json_span_get(document, "id");
    json_span text = json_span_get(document, "error");
    json_t *error = json_loadb(text.begin, json_span_size(text), JSON_DECODE_INT_AS_REAL, NULL);
    const char *code = json_string_value(json_object_get(error, "code"));
    const char *message = json_string_value(json_object_get(error, "message"));
    const char *pointer = json_string_value(json_object_get(error, "pointer"));
    bool found = code && message && json_span_size(id) == REQUEST_ID_LENGTH + 2;
    if (found) {
        problem_doc problem = {0};
        problem_set(&problem, 422, code, "%s", message);
        memcpy(problem.id, id.begin + 1, REQUEST_ID_LENGTH);
        if (pointer)
            problem_add(&problem, pointer, "%s", message);
        problem_write(&problem, out);
        problem_free(&problem);
    }
    json_decref(error);
    return found && !out->failed;
}
