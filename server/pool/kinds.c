/* The kinds of job. */
#include <string.h>

#include "group/batch.h"
#include "group/study.h"
#include "pool/task.h"

static void perform_run(job_task *task) {
    problem_doc problem = {0};
    run_request *request =
        request_read(task->request->data, task->request->size, task->limits, &problem);
    if (request) {
        result_solve(request, &task->monitor, &task->reason, &task->result);
    } else {
        /* It was accepted under other limits, or memory ran out. */
        task_abandon(task, problem.code,
                     problem.error_count > 0 ? problem.errors[0].detail : problem.detail);
    }
    request_free(request);
    problem_free(&problem);
}

static const job_kind kinds[] = {
    {JOB_KIND_RUN, perform_run},
    {JOB_KIND_BATCH, batch_perform},
    {JOB_KIND_STUDY, study_perform},
};

const job_kind *job_kind_find(const char *name) {
    for (size_t i = 0; i < sizeof kinds / sizeof kinds[0]; i++)
        if (strcmp(kinds[i].name, name) == 0)
            return &kinds[i];
    return NULL;
}
