/* A result's arrays for numpy.load: a ZIP archive, not compressed, of .npy files (version 1.0).
 * Every date in it is fixed, so the same result always gives the same bytes. There is no ZIP64,
 * which holds an archive to 4 GiB. */
#include <libdeflate.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "result/formats.h"
#include "util/json_span.h"

/* In the order of the result's members. */
static const struct {
    const char *member, *path, *file;
    bool has_rows;
} ARRAYS[] = {
    {"trajectory", "t", "t.npy", false},
    {"trajectory", "x", "x.npy", true},
    {"trajectory", "w", "w.npy", true},
    {"grid", "x", "grid_x.npy", false},
    {"grid", "w", "grid_w.npy", true},
    {"exact", "w", "exact_w.npy", true},
    {"errors", "lattice.linf", "errors_lattice_linf.npy", false},
    {"errors", "lattice.e1", "errors_lattice_e1.npy", false},
    {"errors", "pde.linf", "errors_pde_linf.npy", false},
    {"errors", "pde.l2", "errors_pde_l2.npy", false},
    {"errors", "estimate.linf", "errors_estimate_linf.npy", false},
    {"invariants", "mass", "mass.npy", false},
    {"invariants", "energy", "energy.npy", false},
    {"invariants", "hamiltonian", "hamiltonian.npy", false},
    {"spectrum", "drift", "spectrum_drift.npy", false},
};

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

static size_t put_numbers(json_span array, byte_buffer *out) {
    size_t count = 0;
    for (json_span item = {0}; json_span_next(array, &item); count++) {
        double value = json_span_number(item);
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        put(out, bits, sizeof bits);
    }
    return count;
}

/* The header holds the shape, so it is filled in last. */
static void write_npy(json_span array, bool has_rows, byte_buffer *npy) {
    char header[NPY_HEADER_SIZE];
    memset(header, ' ', sizeof header);
    buffer_append(npy, header, sizeof header);
    char shape[48];
    if (has_rows) {
        size_t rows = 0;
        size_t columns = 0;
        for (json_span row = {0}; json_span_next(array, &row); rows++)
            columns = put_numbers(row, npy);
        (void)snprintf(shape, sizeof shape, "%zu, %zu", rows, columns);
    } else {
        (void)snprintf(shape, sizeof shape, "%zu,", put_numbers(array, npy));
    }
    if (npy->failed)
        return;
    static const unsigned char magic[NPY_MAGIC_SIZE] = {
        0x93, 'N', 'U', 'M', 'P', 'Y', 1, 0, NPY_HEADER_SIZE - NPY_MAGIC_SIZE, 0};
    int length = snprintf(header, sizeof header,
                          "{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }", shape);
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
            json_span array = {0};
            if (json_span_is(key, ARRAYS[i].member))
                array = json_span_get(member, ARRAYS[i].path);
            if (!array.begin)
                continue;
            npy.size = 0;
            write_npy(array, ARRAYS[i].has_rows, &npy);
            add_file(&zip, ARRAYS[i].file, &npy);
        }
        key = member;
    }
    bool written = finish(&zip) && !npy.failed;
    buffer_free(&npy);
    buffer_free(&zip.directory);
    return written;
}
