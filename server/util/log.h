/* The log: dated lines on standard error.
 *
 * Between log_start and log_stop a thread of its own does the writing, so that a reader who stalls
 * holds up nobody; past a few megabytes of backlog lines are dropped and counted. */
#ifndef UTIL_LOG_H
#define UTIL_LOG_H

#include <stdbool.h>
#include <stddef.h>

bool log_start(void);
void log_stop(void);

/* One line, cut to length. Control characters become spaces. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Copies a user's text, cut to fit, with every byte that could pass for the log's own syntax or
 * steer a terminal percent-encoded. Returns `out`. */
const char *log_escape(const char *text, char *out, size_t size);

#endif
