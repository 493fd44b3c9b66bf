#include <jansson.h>
#include <stdlib.h>

#include "probe.h"

/* The longest double at 17 digits, and its comma. */
enum { BYTES_A_NUMBER = 26 };

typedef struct jansson_run {
    const double *values;
    size_t count, size;
    char *text;
} jansson_run;

static void run_jansson(void *context) {
    jansson_run *run = context;
    json_t *array = json_array();
    for (size_t i = 0; i < run->count; i++)
        probe_require(json_array_append_new(array, json_real(run->values[i])) == 0,
                      "out of memory");
    run->size = json_dumpb(array, run->text, BYTES_A_NUMBER * run->count, JSON_COMPACT);
    probe_require(run->size > 0 && run->size <= BYTES_A_NUMBER * run->count, "json_dumpb failed");
    json_decref(array);
}

/* From doubles to a JSON array, in a buffer that is ready beforehand. */
void jansson_probe(const probe *p) {
    jansson_run run = {0};
    run.values = probe_numbers(p, &run.count);
    run.text = (char *)probe_doubles(BYTES_A_NUMBER * run.count / sizeof(double));
    probe_time(p, run_jansson, &run);
    probe_answer(run.text, run.size);
    free(run.text);
}
