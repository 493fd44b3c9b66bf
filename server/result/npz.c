/* A result's arrays for numpy.load: a ZIP archive, not compressed, of .npy files (version 1.0).
 * Every date in it is fixed, so the same result always gives the same bytes. There is no ZIP64,
 * which holds an archive to 4 GiB. */
#include <libdeflate.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "result/formats.h"
#include "util/json_span.h"

typedef enum array_form {
    NUMBERS,
    ROWS,
    WORD,           /* one string */
    NUMBER_OF_EACH, /* the member `key` of each object in an array */
    WORD_OF_EACH
} array_form;

typedef struct npz_array {
    const char *file, *member;
    const char *path; /* within the result's member; NULL for the member itself */
    array_form form;
    const char *key;
} npz_array;

static const npz_array ARRAYS[] = {
    {"status.npy", "status", NULL, WORD, NULL},
    {"t.npy", "trajectory", "t", NUMBERS, NULL},
    {"x.npy", "trajectory", "x", ROWS, NULL},
    {"w.npy", "trajectory", "w", ROWS, NULL},
    {"grid_x.npy", "grid", "x", NUMBERS, NULL},
    {"grid_w.npy", "grid", "w", ROWS, NULL},
    {"exact_w.npy", "exact", "w", ROWS, NULL},
    {"errors_lattice_linf.npy", "errors", "lattice.linf", NUMBERS, NULL},
    {"errors_lattice_e1.npy", "errors", "lattice.e1", NUMBERS, NULL},
    {"errors_pde_linf.npy", "errors", "pde.linf", NUMBERS, NULL},
    {"errors_pde_l2.npy", "errors", "pde.l2", NUMBERS, NULL},
    {"errors_estimate_linf.npy", "errors", "estimate.linf", NUMBERS, NULL},
    {"mass.npy", "invariants", "mass", NUMBERS, NULL},
    {"energy.npy", "invariants", "energy", NUMBERS, NULL},
    {"hamiltonian.npy", "invariants", "hamiltonian", NUMBERS, NULL},
    {"spectrum_kind.npy", "spectrum", "waves", WORD_OF_EACH, "kind"},
    {"spectrum_p.npy", "spectrum", "waves", NUMBER_OF_EACH, "p"},
    {"spectrum_speed.npy", "spectrum", "waves", NUMBER_OF_EACH, "speed"},
    {"spectrum_amplitude.npy", "spectrum", "waves", NUMBER_OF_EACH, "amplitude"},
    {"spectrum_drift.npy", "spectrum", "drift", NUMBERS, NULL},
    {"warnings.npy", "warnings", NULL, WORD_OF_EACH, "code"},
};

/* Words are the program's own, so they are short and in ASCII. NumPy keeps them in UTF-32. */
#define WORD_TYPE "<U32"
enum { WORD_LENGTH = 32 };

enum { NPY_HEADER_SIZE = 128, NPY_MAGIC_SIZE = 10, ZIP_VERSION = 20, FIRST_OF_1980 = 0x21 };

typedef struct zip_archive {
    byte_buffer *out;
    size_t start; /* of the archive in `out` */
    byte_buffer directory;
    size_t files;
} zip_archive;

static void put(byte_buffer *out, uint64_t value, size_t size) {
    unsigned char bytes[sizeof value];
    for (size_t i = 0; i < sizeof value; i++)
        bytes[i] = (unsigned char)(value >> (8 * i));
    buffer_append(out, bytes, size);
}

static void put_number(json_span number, byte_buffer *out) {
    double value = json_span_number(number);
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    put(out, bits, sizeof bits);
}

static void put_word(json_span quoted, byte_buffer *out) {
    for (size_t i = 1; i <= WORD_LENGTH; i++)
        put(out, i + 1 < json_span_size(quoted) ? (unsigned char)quoted.begin[i] : 0, 4);
}

static size_t put_items(json_span items, const npz_array *array, byte_buffer *out) {
    size_t count = 0;
    for (json_span item = {0}; json_span_next(items, &item); count++) {
        json_span value = array->key ? json_span_get(item, array->key) : item;
        if (array->form == WORD_OF_EACH)
            put_word(value, out);
        else
            put_number(value, out);
    }
    return count;
}

/* The header holds the shape, so it is filled in last. */
static void write_npy(json_span value, const npz_array *array, byte_buffer *npy) {
    char header[NPY_HEADER_SIZE];
    memset(header, ' ', sizeof header);
    buffer_append(npy, header, sizeof header);
    char shape[48] = "";
    if (array->form == WORD) {
        put_word(value, npy);
    } else if (array->form == ROWS) {
        size_t rows = 0;
        size_t columns = 0;
        for (json_span row = {0}; json_span_next(value, &row); rows++)
            columns = put_items(row, array, npy);
        (void)snprintf(shape, sizeof shape, "%zu, %zu", rows, columns);
    } else {
        (void)snprintf(shape, sizeof shape, "%zu,", put_items(value, array, npy));
    }
    if (npy->failed)
        return;
    static const unsigned char magic[NPY_MAGIC_SIZE] = {
        0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_SIZE - NPY_MAGIC_SIZE, 0};
    int length =
        snprintf(header, sizeof header, "{'descr': '%s', 'fortran_order': False, 'shape': (%s), }",
                 array->form == WORD || array->form == WORD_OF_EACH ? WORD_TYPE : "<f8", shape);
    memcpy(npy->data, magic, sizeof magic);
    memcpy(npy->data + sizeof magic, header, (size_t)length);
    npy->data[NPY_HEADER_SIZE - 1] = '\n';
}

/* The part that a file's own header and its entry in the directory share. */
static void put_description(byte_buffer *out, const char *name, uint32_t crc, size_t size) {
    put(out, ZIP_VERSION, 2);
    put(out, 0, 6); /* flags, method, time */
    put(out, FIRST_OF_1980, 2);
    put(out, crc, 4);
    put(out, size, 4);
    put(out, size, 4);
    put(out, strlen(name), 2);
    put(out, 0, 2); /* length of the extra field */
}

static void add_file(zip_archive *zip, const char *name, const byte_buffer *content) {
    uint32_t crc = libdeflate_crc32(0, content->data, content->size);
    buffer_append_text(&zip->directory, "PK\1\2");
    put(&zip->directory, ZIP_VERSION, 2);
    put_description(&zip->directory, name, crc, content->size);
    put(&zip->directory, 0, 6); /* length of the comment, disk, internal attributes */
    put(&zip->directory, 0, 4); /* external attributes */
    put(&zip->directory, zip->out->size - zip->start, 4);
    buffer_append_text(&zip->directory, name);

    buffer_append_text(zip->out, "PK\3\4");
    put_description(zip->out, name, crc, content->size);
    buffer_append_text(zip->out, name);
    buffer_append(zip->out, content->data, content->size);
    zip->files++;
}

static bool finish(zip_archive *zip) {
    size_t offset = zip->out->size - zip->start;
    buffer_append(zip->out, zip->directory.data, zip->directory.size);
    buffer_append_text(zip->out, "PK\5\6");
    put(zip->out, 0, 4); /* disks */
    put(zip->out, zip->files, 2);
    put(zip->out, zip->files, 2);
    put(zip->out, zip->directory.size, 4);
    put(zip->out, offset, 4);
    put(zip->out, 0, 2); /* length of the comment */
    return zip->files && offset < UINT32_MAX && !zip->directory.failed && !zip->out->failed;
}

bool npz_convert(const char *body, size_t size, byte_buffer *out) {
    zip_archive zip = {.out = out, .start = out->size};
    byte_buffer npy = {0};
    json_span result = json_span_of(body, size);
    json_span key = {0};
    while (json_span_next(result, &key)) {
        json_span member = key;
        if (!json_span_next(result, &member))
            break;
        for (size_t i = 0; i < sizeof ARRAYS / sizeof *ARRAYS; i++) {
            const npz_array *array = &ARRAYS[i];
            if (!json_span_is(key, array->member))
                continue;
            json_span value = array->path ? json_span_get(member, array->path) : member;
            if (!value.begin)
                continue;
            npy.size = 0;
            write_npy(value, array, &npy);
            add_file(&zip, array->file, &npy);
        }
        key = member;
    }
    bool written = finish(&zip) && !npy.failed;
    buffer_free(&npy);
    buffer_free(&zip.directory);
    return written;
}
