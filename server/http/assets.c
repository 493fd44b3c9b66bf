#include "http/assets.h"

#include <stdio.h>
#include <string.h>

const asset *asset_find(const char *path) {
    for (const asset *file = assets; file->path; file++)
        if (strcmp(file->path, path) == 0)
            return file;
    return NULL;
}

const asset *asset_find_example_index(void) {
    return asset_find("/examples/index.json");
}

const asset *asset_find_example(const char *name) {
    char path[128];
    (void)snprintf(path, sizeof path, "/examples/%s.json", name);
    const asset *file = asset_find(path);
    return file == asset_find_example_index() ? NULL : file;
}
