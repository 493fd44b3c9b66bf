/* The manifest is an array with an entry for each item: its run's id, or for a wrong item the
 * object that will stand in the answer. The answer is then joined from stored bytes, unparsed. */
#include "group/batch.h"

#include <stdio.h>
#include <string.h>

#include "request/field.h"
#include "request/names.h"
#include "util/json_span.h"
#include "util/json_write.h"

/* The most numbers that a frame adds to a run's metrics. */
enum { METRICS_A_FRAME = 10 };

/* Leaves the object open. */
static void write_without_result(const char *id, const char *status, const char *code,
                                 const char *message, const char *pointer, byte_buffer *out) {
    buffer_append_text(out, "{");
    json_member_string(out, "id", id);
    json_member_string(out, "status", status);
    json_member_raw(out, "error", "{");
    json_member_string(out, "code", code);
    json_member_string(out, "message", message);
    json_member_string(out, "pointer", pointer);
    buffer_append_text(out, ",\"time\":null},\"errors\":null,\"stats\":null,\"problem\":");
}

static void write_refused(const problem_doc *problem, byte_buffer *out) {
    write_without_result(NULL, "failed", problem->code, problem_first_message(problem),
                         problem->error_count ? problem->errors[0].pointer : NULL, out);
    problem_write(problem, out);
    buffer_append_text(out, "}");
}

/* Returns the item's frames. */
static size_t read_item(const json_field *runs, size_t index, const request_limits *limits,
                        group_plan *plan) {
    char pointer[32];
    (void)snprintf(pointer, sizeof pointer, "/runs/%zu", index);
    problem_doc refusal = {0};
    run_request *request =
        request_from_json(json_array_get(runs->value, index), pointer, limits, &refusal);
    size_t frames = request ? request->problem.output.frames : 0;
    json_write_item(&plan->manifest);
    if (request) {
        json_write_string(&plan->manifest, request->id);
        group_add(plan, request);
    } else if (refusal.status == 422) {
        write_refused(&refusal, &plan->manifest);
    } else {
        plan->manifest.failed = true;
    }
    problem_free(&refusal);
    return frames;
}

bool batch_read(const json_t *body, const request_limits *limits, group_plan *plan,
                problem_doc *problem) {
    json_field root = field_root(body, "", problem);
    json_field runs = field_member(&root, "runs");
    if (!field_object(&root, NAMES("runs"), "{\"runs\": [request, request]}") ||
        !field_required(&runs, "an array of requests") ||
        !field_array(&runs, 1, BATCH_MAX_RUNS, "requests") || problem->status)
        return false;
    size_t count = json_array_size(runs.value);
    if (!group_begin(plan, JOB_KIND_BATCH, count, problem))
        return false;
    size_t frames = 0;
    buffer_append_text(&plan->manifest, "[");
    for (size_t i = 0; i < count; i++)
        frames += read_item(&runs, i, limits, plan);
    buffer_append_text(&plan->manifest, "]");
    if (limits->solve.values && frames > limits->solve.values / METRICS_A_FRAME) {
        problem_set(problem, 422, "too-costly", "%s", "");
        return field_fail(&runs,
                          "has %zu frames in all, whose metrics would pass this server's limit of "
                          "%zu output values. Ask for fewer frames, or split the batch.",
                          frames, limits->solve.values);
    }
    return group_end(plan, problem);
}

/* Returns whether the run may be served again. */
static bool write_member(job_task *task, json_span quoted_id, byte_buffer *out) {
    char id[REQUEST_ID_SIZE] = {0};
    memcpy(id, quoted_id.begin + 1, REQUEST_ID_LENGTH);
    job_record *member = group_read_member(task, id, 0);
    if (!member) {
        write_without_result(id, "cancelled", "cancelled",
                             "The run was cancelled or deleted. Post the batch again to solve it.",
                             NULL, out);
        buffer_append_text(out, "null}");
        return false;
    }
    buffer_append(out, member->parts[JOB_METRICS].data, member->parts[JOB_METRICS].size);
    bool reusable = member->status.reusable;
    job_record_release(member);
    return reusable;
}

void batch_perform(job_task *task) {
    byte_buffer *out = &task->result.body;
    json_span manifest = json_span_of(task->request->data, task->request->size);
    bool reusable = true;
    buffer_append_text(out, "{");
    json_member_string(out, "id", task->id);
    json_member_raw(out, "runs", "[");
    for (json_span entry = {0}; json_span_next(manifest, &entry);) {
        json_write_item(out);
        if (json_span_size(entry) == REQUEST_ID_LENGTH + 2)
            reusable &= write_member(task, entry, out);
        else
            buffer_append(out, entry.begin, json_span_size(entry));
    }
    buffer_append_text(out, "]}");
    group_answer(task, reusable);
}
