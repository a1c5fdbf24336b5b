/* The results for a spreadsheet: a row for each timed run. */
#ifndef MIDDEN_LAB_CSV_H
#define MIDDEN_LAB_CSV_H

#include "lisp/lab/json.h"

bool write_csv(FILE *file, const json_t *results);

#endif
