/* lisp/cli/streams.h: standard output and standard error, for the command's own text.
 *
 * Whoever starts midden may have set its descriptors not to block. The C library's streams would
 * then lose what does not fit in a pipe; these wait.
 */
#ifndef MIDDEN_CLI_STREAMS_H
#define MIDDEN_CLI_STREAMS_H

#include <stdio.h>

FILE *standard_output(void);
FILE *standard_error(void);

#endif
