/* The tables of format 1, for any backend. `serial` is its type for a key that counts up and is
 * never used twice, and `blob` its type for bytes. Dates are microseconds since 1970. */
#ifndef STORE_SCHEMA_H
#define STORE_SCHEMA_H

#define STORE_SCHEMA_1(serial, blob)                                                               \
    "CREATE TABLE cuspon_store (format BIGINT NOT NULL, probed BIGINT NOT NULL);"                  \
    "INSERT INTO cuspon_store VALUES (1, 0);"                                                      \
    "CREATE TABLE cuspon_jobs ("                                                                   \
    " number " serial ","                                                                          \
    " id TEXT NOT NULL UNIQUE,"                                                                    \
    " kind TEXT NOT NULL,"                                                                         \
    " state TEXT NOT NULL DEFAULT 'queued',"                                                       \
    " reusable BIGINT NOT NULL DEFAULT 0,"                                                         \
    " direct BIGINT NOT NULL,"                                                                     \
    " cost BIGINT NOT NULL," /* the cheapest job is claimed first */                               \
    " progress BIGINT NOT NULL DEFAULT 0,"                                                         \
    " attempt BIGINT NOT NULL DEFAULT 0,"                                                          \
    " lost BIGINT NOT NULL DEFAULT 0,"                                                             \
    " stage BIGINT NOT NULL DEFAULT 0,"                                                            \
    " lease BIGINT NOT NULL DEFAULT 0," /* when the claim lapses */                                \
    " created BIGINT NOT NULL,"                                                                    \
    " started BIGINT NOT NULL DEFAULT 0,"                                                          \
    " finished BIGINT NOT NULL DEFAULT 0,"                                                         \
    " used BIGINT NOT NULL DEFAULT 0," /* 0 while the job is live */                               \
    " request_size BIGINT NOT NULL,"                                                               \
    " result_size BIGINT NOT NULL DEFAULT 0,"                                                      \
    " metrics_size BIGINT NOT NULL DEFAULT 0,"                                                     \
    " problem_size BIGINT NOT NULL DEFAULT 0,"                                                     \
    " size BIGINT NOT NULL);"                                                                      \
    "CREATE INDEX cuspon_jobs_queued ON cuspon_jobs (cost, number) WHERE state = 'queued';"        \
    "CREATE INDEX cuspon_jobs_direct ON cuspon_jobs (direct)"                                      \
    " WHERE state = 'queued' AND direct = 1;"                                                      \
    "CREATE INDEX cuspon_jobs_running ON cuspon_jobs (started) WHERE state = 'running';"           \
    "CREATE INDEX cuspon_jobs_used ON cuspon_jobs (used, size) WHERE used > 0;"                    \
    "CREATE TABLE cuspon_parts ("                                                                  \
    " job BIGINT NOT NULL, part BIGINT NOT NULL, piece BIGINT NOT NULL,"                           \
    " checksum BIGINT NOT NULL, data " blob " NOT NULL,"                                           \
    " PRIMARY KEY (job, part, piece));"                                                            \
    "CREATE TABLE cuspon_members ("                                                                \
    " parent BIGINT NOT NULL, member TEXT NOT NULL, pending BIGINT NOT NULL,"                      \
    " PRIMARY KEY (member, parent));"                                                              \
    "CREATE INDEX cuspon_members_parent ON cuspon_members (parent, pending);"

#endif
