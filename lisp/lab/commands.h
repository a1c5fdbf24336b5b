/* `compare --commands`: the runs as lines for a POSIX shell. */
#ifndef MIDDEN_LAB_COMMANDS_H
#define MIDDEN_LAB_COMMANDS_H

#include "lisp/lab/input.h"
#include "lisp/lab/request.h"

/* Makes the folder of the logs, and returns the name of a file from which the commands can read
 * the standard input, from malloc. Ends the process if it cannot. */
char *prepare_for_commands(const struct request *request, struct input *input);

/* `round` counts from 0. */
void print_command(const struct request *request, const struct trial *trial, size_t round,
                   const char *input_file);

#endif
