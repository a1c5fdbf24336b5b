/* tests/cli/prompt.h: typing at the REPL, in a home folder of its own. */
#ifndef MIDDEN_TESTS_CLI_PROMPT_H
#define MIDDEN_TESTS_CLI_PROMPT_H

#include "tests/cli/terminal.h"

#include <check.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CONTROL_C "\x03"
#define CONTROL_D "\x04"
#define BACKSPACE "\x7f"
#define UP "\x1b[A"
#define DOWN "\x1b[B"
#define PROMPT "\x1b[?2004h> "
#define LEFT "\x1b[D"

static inline void enter_new_home(void)
{
    char name[] = "home-XXXXXX", home[PATH_MAX];
    ck_assert(mkdtemp(name) && chdir(name) == 0 && getcwd(home, sizeof home));
    setenv("HOME", home, 1);
    setenv("XDG_STATE_HOME", home, 1);
    setenv("TERM", "xterm", 1);
    setenv("LC_ALL", "C", 1);
    setenv("NO_COLOR", "1", 1);
    unsetenv("EDITRC");
    unsetenv("INSIDE_EMACS");
}

static inline void start(struct terminal *terminal, const char *option)
{
    terminal_start(terminal, option, NULL);
    terminal_expect(terminal, "> ");
}

/* Types the keys and Enter, and waits for the answer and the next prompt. */
static inline void enter(struct terminal *terminal, const char *keys, const char *answer)
{
    terminal_type(terminal, keys);
    terminal_type(terminal, "\r");
    terminal_expect(terminal, answer);
    terminal->matched -= answer[0] && answer[strlen(answer) - 1] == '\n';
    terminal_expect(terminal, "\n" PROMPT);
}

static inline void leave(struct terminal *terminal)
{
    terminal_type(terminal, CONTROL_D);
    ck_assert_int_eq(terminal_wait(terminal), 0);
    ck_assert(terminal_is_restored(terminal));
}

#endif
