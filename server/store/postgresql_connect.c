/* Connecting to PostgreSQL. The URL may hold a password, so no part of it is ever logged except
 * what libpq has understood to be a host, a port, a user or a database. */
#include <stdlib.h>
#include <string.h>

#include "store/postgresql.h"
#include "store/schema.h"
#include "util/log.h"

#define SCHEMA_LOCK "SELECT pg_advisory_xact_lock(1129665360, 0)"

/* Entry n takes a database from format n to n + 1. */
static const char *const upgrades[STORE_FORMAT] = {
    STORE_SCHEMA_1("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA")
    /* Digits compress slowly and poorly. */
    "ALTER TABLE cuspon_parts ALTER data SET STORAGE EXTERNAL;"
    "CREATE OR REPLACE FUNCTION cuspon_now() RETURNS BIGINT LANGUAGE sql AS "
    "'SELECT CAST(extract(epoch FROM clock_timestamp()) * 1000000 AS BIGINT)';"
    "CREATE OR REPLACE FUNCTION cuspon_notify(TEXT) RETURNS void LANGUAGE sql AS "
    "'SELECT pg_notify(''" POSTGRESQL_CHANNEL "'', $1)';"
    "CREATE OR REPLACE FUNCTION cuspon_exclude() RETURNS void LANGUAGE sql AS "
    "'SELECT pg_advisory_xact_lock(1129665360, 1)'",
};

/* A queue's statistics are always out of date, and every statement has an index made for it. A
 * process that freezes in a transaction must not keep its locks. */
static const char SETTINGS[] =
    "SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off;"
    "SET plan_cache_mode = force_generic_plan; SET client_min_messages = error;"
    "SET default_transaction_isolation = 'read committed'; SET lock_timeout = '10s';"
    "SET idle_in_transaction_session_timeout = '30s'";

/* Defaults, which the URL overrides because it comes after them. */
static const char *const keywords[] = {"fallback_application_name",
                                       "connect_timeout",
                                       "keepalives_idle",
                                       "keepalives_interval",
                                       "tcp_user_timeout",
                                       "dbname",
                                       NULL};

bool postgresql_check_url(const char *url) {
    /* A bare @ or / in a password would make the rest of it pass for a host or a port. */
    const char *authority = strstr(url, "://") + 3, *at = strchr(authority, '@');
    bool ok = !at || (at == authority + strcspn(authority, "@/") && !strchr(at + 1, '@'));
    PQconninfoOption *options = ok ? PQconninfoParse(url, NULL) : NULL;
    ok = options != NULL;
    for (const PQconninfoOption *option = options; ok && option->keyword; option++)
        if (option->val && strcmp(option->keyword, "port") == 0)
            ok = option->val[strspn(option->val, "0123456789,")] == '\0';
    PQconninfoFree(options);
    if (!ok)
        log_line("error: --db is not a URL of the form postgresql://USER:PASSWORD@HOST:PORT/NAME. "
                 "Within a part, write @ as %%40, / as %%2F and %% as %%25");
    return ok;
}

/* Runs a script. If `value` is not NULL it takes the last statement's one number. */
static bool run_script(PGconn *connection, const char *script, long *value) {
    PGresult *result = PQexec(connection, script);
    ExecStatusType status = PQresultStatus(result);
    if (value)
        *value = PQntuples(result) == 1 ? strtol(PQgetvalue(result, 0, 0), NULL, 10) : -1;
    PQclear(result);
    return status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK;
}

/* The format is 0 where there are no tables yet. */
static bool read_format(PGconn *connection, long *format) {
    long tables = 0;
    *format = 0;
    return run_script(connection,
                      "SELECT count(*) FROM pg_class WHERE relname = 'cuspon_store' AND "
                      "pg_table_is_visible(oid)",
                      &tables) &&
           (tables == 0 || run_script(connection, "SELECT format FROM cuspon_store", format));
}

/* Returns NULL, or what is wrong. */
static const char *set_up(PGconn *connection) {
    long format = 0;
    bool ok = run_script(connection, SETTINGS, NULL) && read_format(connection, &format);
    /* No lock is taken then, so a process that freezes as it connects holds up no other. */
    if (ok && format == STORE_FORMAT)
        return NULL;
    /* Replicas that start together take turns. */
    ok = ok && run_script(connection, "BEGIN;" SCHEMA_LOCK, NULL) &&
         read_format(connection, &format);
    if (ok && format < 0)
        return "its table cuspon_store is damaged";
    if (format > STORE_FORMAT)
        return "its format is newer than this version of Cuspon knows. Upgrade Cuspon";
    for (; ok && format < STORE_FORMAT; format++)
        ok = run_script(connection, upgrades[format], NULL);
    return ok && run_script(connection, "COMMIT", NULL) ? NULL : PQerrorMessage(connection);
}

static void ignore_notice(void *context, const char *message) {
    (void)context;
    (void)message;
}

PGconn *postgresql_connect(const char *url, bool *hopeless) {
    const char *const values[] = {"cuspon", "5", "10", "5", "30000", url, NULL};
    /* Asked first: a server that comes up between the two calls must not seem to have refused. */
    PGPing ping = hopeless ? PQpingParams(keywords, values, 1) : PQPING_OK;
    PGconn *connection = PQconnectdbParams(keywords, values, 1);
    PQsetNoticeProcessor(connection, ignore_notice, NULL);
    const char *wrong =
        PQstatus(connection) == CONNECTION_OK ? set_up(connection) : PQerrorMessage(connection);
    if (!wrong)
        return connection;
    store_log_fault(wrong);
    if (hopeless)
        *hopeless = ping == PQPING_OK || ping == PQPING_NO_ATTEMPT;
    PQfinish(connection);
    return NULL;
}
