/* POST /v1/runs. A body that was seen before, whose answer is in memory, never leaves the loop. */
#include "http/jobs.h"

static void read_and_submit(http_exchange *x) {
    problem_doc problem = {0};
    run_request *request =
        request_read(x->body.data ? x->body.data : "", x->body.size, x->service->limits, &problem);
    if (!request) {
        reply_problem(x, &problem);
        return;
    }
    known_bodies_add(x->service->known, &x->body, request->id);
    await_job(x, &(job_submission){.job = job_spec_of_run(request)});
    request_free(request);
}

void runs_post(http_exchange *x) {
    if (!results_take_format(x))
        return;
    if (!known_bodies_find(x->service->known, &x->body, x->id) || !await_recall(x))
        exchange_continue(x, exchange_lane_for(x->body.size), read_and_submit);
}
