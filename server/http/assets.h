/* The files built into the program: the contract, the examples and the page. */
#ifndef HTTP_ASSETS_H
#define HTTP_ASSETS_H

typedef struct asset {
    const char *path;
    const char *begin, *end; /* *end is a zero byte */
} asset;

/* Written by embed.sh; it ends with a NULL path. */
extern const asset assets[];

/* Each gives NULL if there is none. */
const asset *asset_find(const char *path);
const asset *asset_find_example(const char *name);
const asset *asset_find_example_index(void);

#endif
