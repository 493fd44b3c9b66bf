/* How work reaches an idle worker: as news of the queue, or as a run that is claimed already.
 *
 * A small run takes less time to solve than to pass through the queue. While a worker is idle there
 * is nothing in the queue to go first, so a new run is stored as claimed, in one transaction and
 * not two. */
#include "pool/internal.h"

enum { SMALL_REQUEST = 64 << 10 };

/* Under the pool's mutex. Always the first, whose heap and caches are warm. */
static pool_worker *take_idle_worker(job_pool *pool) {
    for (size_t i = 0; i < pool->options.workers; i++) {
        if (pool->workers[i].idle) {
            pool->workers[i].idle = false;
            return &pool->workers[i];
        }
    }
    return NULL;
}

void pool_wake_worker(job_pool *pool) {
    pthread_mutex_lock(&pool->mutex);
    pool->queue_news++;
    pool_worker *worker = take_idle_worker(pool);
    pthread_mutex_unlock(&pool->mutex);
    if (worker)
        pthread_cond_signal(&worker->woken);
}

static pool_worker *reserve_worker(job_pool *pool) {
    pthread_mutex_lock(&pool->mutex);
    pool_worker *worker = pool->draining ? NULL : take_idle_worker(pool);
    if (worker) {
        worker->reserved = true;
        worker->in_doubt = false;
    }
    pthread_mutex_unlock(&pool->mutex);
    return worker;
}

/* `claimed` may be NULL. */
static void hand_over(job_pool *pool, pool_worker *worker, job_record *claimed) {
    pthread_mutex_lock(&pool->mutex);
    worker->reserved = false;
    worker->handed = claimed;
    pthread_mutex_unlock(&pool->mutex);
    pthread_cond_signal(&worker->woken);
}

store_status pool_start_at_once(job_pool *pool, const job_spec *run, job_status *status) {
    pool_worker *worker = run->request_size <= SMALL_REQUEST ? reserve_worker(pool) : NULL;
    if (!worker)
        return STORE_NOT_FOUND;
    job_record *claimed = NULL;
    store_status outcome =
        store_submit_claimed(pool->store, run, pool->options.lease_seconds, &claimed);
    if (claimed)
        *status = claimed->status;
    hand_over(pool, worker, claimed);
    return outcome;
}
