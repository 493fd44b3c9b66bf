/* The answers used lately, kept in memory so that a hit touches no database and copies nothing.
 *
 * Memory must never bring back what the store has forgotten. Whoever reads the store takes a ticket
 * first, and what memory_keep keeps has lapsed already if the job may have been forgotten since.
 * News from another process can be late, so with a shared store an entry also lapses
 * `trust_seconds` after its ticket was taken, and whoever forgets a job waits that long before
 * saying so. An entry that has lapsed still spares reading the answer again, once the store has
 * confirmed it.
 *
 * Uses are noted here too, and reach the store in bulk. */
#ifndef POOL_MEMORY_H
#define POOL_MEMORY_H

#include "store/store.h"

typedef struct memory_cache memory_cache;

typedef struct memory_ticket {
    uint64_t generation;
    double taken;
} memory_ticket;

memory_cache *memory_create(size_t budget, double trust_seconds);
void memory_free(memory_cache *memory);

memory_ticket memory_take_ticket(memory_cache *memory, const char *id);

/* Keeps a reusable answer, unless it is too large or lacks its result. `used` notes a use in either
 * case. */
void memory_keep(memory_cache *memory, memory_ticket ticket, job_record *record, bool used);

/* Notes a use, and returns a reference; NULL if the job is not here. */
job_record *memory_recall(memory_cache *memory, const char *id);

/* A reference to the answer even if it has lapsed, for the store to confirm; NULL if there is none.
 */
job_record *memory_recall_lapsed(memory_cache *memory, const char *id);

/* Answers no more for a job, or for any if `id` is NULL, until the store has been asked. */
void memory_forget(memory_cache *memory, const char *id);

/* Moves out up to `room` uses that the store has not heard of. */
size_t memory_take_uses(memory_cache *memory, job_use *uses, size_t room);

#endif
