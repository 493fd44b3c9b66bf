/* Keeps multipeakon's cells consistent while a peakon sweeps them up. */
#ifndef CH_SWEPT_CELLS_H
#define CH_SWEPT_CELLS_H

#include "scheme/scheme.h"

/* For after each step. `w_end` is w past each stretch of the layout. */
void ch_settle_swept_cells(ch_model *model, double *w_end);

#endif
