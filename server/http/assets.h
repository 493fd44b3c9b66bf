/* The files built into the program: the contract, the examples and the page. */
#ifndef CUSPON_HTTP_ASSETS_H
#define CUSPON_HTTP_ASSETS_H

typedef struct asset {
    const char *path;
    const char *begin, *end; /* *end is a zero byte */
} asset;

/* Written by embed.sh; it ends with a NULL path. */
extern const asset assets[];

#endif
