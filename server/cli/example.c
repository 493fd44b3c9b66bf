/* cuspon example: lists the built-in requests, or prints one. */
#include <stdlib.h>

#include "cli/commands.h"
#include "http/assets.h"

static bool list_examples(void) {
    const asset *file = asset_find_example_index();
    json_t *index = file ? json_loads(file->begin, 0, NULL) : NULL;
    const json_t *examples = json_object_get(index, "examples");
    bool ok = examples != NULL;
    for (size_t i = 0; ok && i < json_array_size(examples); i++) {
        const char *name = NULL, *title = NULL;
        ok = json_unpack(json_array_get(examples, i), "{ss ss}", "name", &name, "title", &title) ==
                 0 &&
             printf("%-24s %s\n", name, title) > 0;
    }
    json_decref(index);
    return ok;
}

int command_example(cli_options *options) {
    const asset *file = options->argument ? asset_find_example(options->argument) : NULL;
    if (options->argument && !file) {
        cli_complain("there is no example \"%s\"; `cuspon example` lists them", options->argument);
        return EXIT_USAGE;
    }
    bool ok = file ? fputs(file->begin, stdout) != EOF : list_examples();
    return ok && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
