#include "store/job.h"

#include <stdlib.h>
#include <string.h>

#include "util/gzip.h"

/* About what a job's rows and index entries take besides its parts. */
enum { ROW_OVERHEAD = 512 };

static const char *const state_names[JOB_STATE_COUNT] = {"queued", "running", "succeeded", "failed",
                                                         "cancelled"};

job_spec job_spec_of_run(const run_request *request) {
    return (job_spec){request->id, JOB_KIND_RUN, request->canonical, request->canonical_size,
                      request->work};
}

size_t job_id_hash(const char *id) {
    size_t hash = 0;
    for (int i = 0; i < 8 && id[i]; i++)
        hash = hash * 31 + (unsigned char)id[i];
    return hash;
}

const char *job_state_name(job_state state) {
    return state_names[state];
}

job_state job_state_find(const char *name, size_t length) {
    job_state state = JOB_QUEUED;
    while (state < JOB_STATE_COUNT &&
           (strlen(state_names[state]) != length || memcmp(state_names[state], name, length) != 0))
        state++;
    return state;
}

bool job_is_group(const job_status *status) {
    return strcmp(status->kind, JOB_KIND_RUN) != 0;
}

size_t job_stored_size(const job_status *status) {
    size_t size = ROW_OVERHEAD;
    for (int part = 0; part < JOB_PART_COUNT; part++)
        size += status->sizes[part];
    return size;
}

job_record *job_record_create(const job_status *status) {
    job_record *record = calloc(1, sizeof *record);
    if (record) {
        atomic_init(&record->references, 1);
        record->status = *status;
    }
    return record;
}

job_record *job_record_retain(job_record *record) {
    atomic_fetch_add(&record->references, 1);
    return record;
}

static void free_boxed(byte_buffer *buffer) {
    if (buffer)
        buffer_free(buffer);
    free(buffer);
}

void job_record_release(job_record *record) {
    if (!record || atomic_fetch_sub(&record->references, 1) > 1)
        return;
    for (int part = 0; part < JOB_PART_COUNT; part++)
        buffer_free(&record->parts[part]);
    free_boxed(atomic_load(&record->gzipped));
    free(record);
}

const byte_buffer *job_record_gzip(job_record *record) {
    byte_buffer *known = atomic_load(&record->gzipped);
    if (known)
        return known;
    const byte_buffer *result = &record->parts[JOB_RESULT];
    byte_buffer *made = calloc(1, sizeof *made);
    if (made && gzip_compress(result->data, result->size, made) &&
        atomic_compare_exchange_strong(&record->gzipped, &known, made))
        return made;
    free_boxed(made);
    return known;
}
