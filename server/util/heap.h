#ifndef UTIL_HEAP_H
#define UTIL_HEAP_H

/* Has the allocator keep some tens of megabytes that were freed. Otherwise glibc returns them to
 * the system after each solve, and faulting them in again takes a third of the next. */
void heap_keep_freed(void);

#endif
