/* The rules of cuspon_problem_check. A rule runs only if the values it rests on are right. */
#ifndef CH_CHECK_H
#define CH_CHECK_H

#include "job.h"

/* Beyond these, positions lose the digits that a wave needs, or cubes of heights overflow. */
#define CH_FARTHEST 1e9
#define CH_LARGEST 1e30
#define CH_SMALLEST 1e-30

typedef struct ch_checker {
    const cuspon_problem *problem;
    cuspon_fault_handler *handler;
    void *context;
    cuspon_status status;
    bool kappa_ok, end_ok;
    bool has_cuspon;
    double largest_ratio; /* of p / c over the right solitons */
} ch_checker;

/* Reports a wrong field and returns false. */
bool ch_check_fail(ch_checker *checker, const char *field, const char *format, ...) CH_PRINTF(3);
void ch_check_too_costly(ch_checker *checker, const char *field, const char *format, ...)
    CH_PRINTF(3);

typedef struct ch_digits {
    char text[32];
} ch_digits;

/* A number with enough digits to tell it from its neighbours. */
ch_digits ch_digits_of(double value);

void ch_check_initial(ch_checker *checker);
void ch_check_mesh(ch_checker *checker);
void ch_check_limits(ch_checker *checker);

/* The numbers that a result with so many nodes holds. */
double ch_problem_values(const cuspon_problem *problem, double nodes);

/* The fewest evaluations of the right-hand side that one solve can take. */
double ch_problem_least_evaluations(const cuspon_problem *problem);

static inline size_t ch_problem_frames(const cuspon_problem *problem) {
    return problem->output.frames ? problem->output.frames : CUSPON_DEFAULT_FRAMES;
}

#endif
