/* Ranks the cells of each heap, and says which differences are only noise. */
#ifndef MIDDEN_LAB_RANKING_H
#define MIDDEN_LAB_RANKING_H

#include "lisp/lab/json.h"

/* Sorts `cells` by heap and then by time, gives them their ranks, and adds notes. */
void rank_cells(json_t *results);

#endif
