/* The routes that send built-in files. */
#ifndef HTTP_FILES_H
#define HTTP_FILES_H

#include "http/exchange.h"

/* Whether files_get has something for this path. */
bool files_has(const char *path);

void files_get(http_exchange *x);
void files_get_examples(http_exchange *x);
void files_get_example(http_exchange *x);

#endif
