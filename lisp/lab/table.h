/* The results as a person reads them at a terminal. */
#ifndef MIDDEN_LAB_TABLE_H
#define MIDDEN_LAB_TABLE_H

#include "lisp/lab/json.h"

void print_table(FILE *file, const json_t *results);

#endif
