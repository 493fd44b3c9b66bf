/* The two ways to carry out a plan. Each fills the job's result, also when it ends early. */
#ifndef CH_DRIVERS_H
#define CH_DRIVERS_H

#include "plan/plan.h"

/* One solve on the plan's own mesh. */
bool ch_solve_once(ch_job *job, const ch_plan *plan);

/* Refines and extrapolates until the job's tolerance is met. May lay the plan anew. */
bool ch_solve_to_tolerance(ch_job *job, ch_plan *plan);

#endif
