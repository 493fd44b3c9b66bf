/* Doubles to text and back: exact, quick, and the same in every locale. */
#ifndef UTIL_NUMBER_H
#define UTIL_NUMBER_H

#ifdef __cplusplus
extern "C" {
#endif

/* Room for any double and a terminating zero. */
#define NUMBER_TEXT_SIZE 32

/* Writes the shortest text that reads back as `value`, with no terminating zero, and returns its
 * end. Both zeros are written as 0. */
char *number_write(char *out, double value);

/* The same as a string in `text`, which is returned. */
const char *number_text(char text[NUMBER_TEXT_SIZE], double value);

/* Reads a decimal number and returns its end, or NULL if there is none. A number too large for a
 * double reads as infinity, and one too small as zero. */
const char *number_read(const char *begin, const char *end, double *value);

#ifdef __cplusplus
}
#endif

#endif
