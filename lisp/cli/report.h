/* lisp/cli/report.h: telling the user about an uncaught error. */
#ifndef MIDDEN_CLI_REPORT_H
#define MIDDEN_CLI_REPORT_H

#include "lisp/object/error.h"

/* Writes the report of ROOT_RAISED to `port`, and lets go of the object and its trace. It never
 * raises, and needs no room in the heap. */
void report_error(struct midden *vm, value port);

#endif
