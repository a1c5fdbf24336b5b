/* lisp/cli/version.h: --version. */
#ifndef MIDDEN_CLI_VERSION_H
#define MIDDEN_CLI_VERSION_H

void print_versions(void);

#endif
