/* tests/cli/terminal.h: driving $MIDDEN through a pseudo-terminal. */
#ifndef MIDDEN_TESTS_TERMINAL_H
#define MIDDEN_TESTS_TERMINAL_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct terminal {
    pid_t child;
    int master;
    int slave;
    size_t size;    /* of `screen`: all that was printed */
    size_t matched; /* expectations go on from here */
    char screen[1 << 20];
};

/* Starts midden with up to two arguments, which may be NULL. */
void terminal_start(struct terminal *terminal, const char *first, const char *second);
/* `words` is the whole command line, and ends with NULL. */
void terminal_start_with(struct terminal *terminal, const char *const *words);
void terminal_type(struct terminal *terminal, const char *keys);
/* Waits until `text` is printed; fails the test if it never is. */
void terminal_expect(struct terminal *terminal, const char *text);
/* Waits until the window shows `text`: rows without trailing blanks, with @ at the cursor, and {x}
 * for an x in reverse video. */
void terminal_expect_window(struct terminal *terminal, const char *text);
void terminal_resize(struct terminal *terminal, unsigned short rows, unsigned short columns);
/* Waits for the end, and returns the status as waitpid() gives it. */
int terminal_wait(struct terminal *terminal);
/* Whether it echoes and reads by lines, as it did at the start. */
bool terminal_is_restored(const struct terminal *terminal);

#endif
