/* tests/cli/window.h: what a terminal of unlimited size shows after some output. */
#ifndef MIDDEN_TESTS_CLI_WINDOW_H
#define MIDDEN_TESTS_CLI_WINDOW_H

/* Knows the escape sequences that the editor uses. Every character takes one column. */
const char *window_after(const char *output);

#endif
