#include "group/group.h"

#include <stdlib.h>
#include <string.h>

bool group_begin(group_plan *plan, const char *kind, size_t most, problem_doc *problem) {
    plan->kind = kind;
    plan->runs = calloc(most, sizeof(run_request *));
    plan->members = calloc(most, sizeof *plan->members);
    if (!plan->runs || !plan->members)
        problem_set_no_memory(problem);
    return plan->runs && plan->members;
}

void group_add(group_plan *plan, run_request *request) {
    for (size_t i = 0; i < plan->count; i++) {
        if (memcmp(plan->runs[i]->id, request->id, REQUEST_ID_LENGTH) == 0) {
            request_free(request);
            return;
        }
    }
    plan->members[plan->count] = job_spec_of_run(request);
    plan->runs[plan->count++] = request;
}

bool group_end(group_plan *plan, problem_doc *problem) {
    if (plan->manifest.failed)
        problem_set_no_memory(problem);
    else
        request_id_of(plan->manifest.data, plan->manifest.size, plan->id);
    return !plan->manifest.failed;
}

job_submission group_submission(const group_plan *plan) {
    return (job_submission){.job = {.id = plan->id,
                                    .kind = plan->kind,
                                    .request = plan->manifest.data,
                                    .request_size = plan->manifest.size},
                            .members = plan->members,
                            .member_count = plan->count};
}

void group_free(group_plan *plan) {
    for (size_t i = 0; i < plan->count; i++)
        request_free(plan->runs[i]);
    free(plan->runs);
    free(plan->members);
    buffer_free(&plan->manifest);
    *plan = (group_plan){0};
}

job_record *group_read_member(job_task *task, const char *id, unsigned parts) {
    job_record *member = task_read(task, id, parts | JOB_WITH(JOB_METRICS));
    if (member && (!job_has_ended(&member->status) || !member->parts[JOB_METRICS].size)) {
        job_record_release(member);
        return NULL;
    }
    return member;
}

void group_answer(job_task *task, bool reusable) {
    if (task->result.body.failed)
        result_free(&task->result);
    else
        task->result.outcome = reusable ? RESULT_SUCCEEDED : RESULT_STOPPED;
}
