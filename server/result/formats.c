#include "result/formats.h"

#include <strings.h>

#include "result/result.h"

static const result_format FORMATS[] = {
    {"json", "application/json", NULL},
    {"csv", "text/csv; charset=utf-8", csv_convert},
    {"npz", "application/zip", npz_convert},
};

const result_format *result_format_at(size_t index) {
    return index < sizeof FORMATS / sizeof *FORMATS ? &FORMATS[index] : NULL;
}

const result_format *result_format_find(const char *name) {
    for (size_t i = 0; result_format_at(i); i++) {
        if (strcasecmp(FORMATS[i].name, name) == 0)
            return &FORMATS[i];
    }
    return NULL;
}
