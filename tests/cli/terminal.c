/* tests/cli/terminal.c: driving $MIDDEN through a pseudo-terminal. */
#include "tests/cli/terminal.h"

#include "tests/cli/window.h"

#include <check.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utmp.h>

enum {
    PATIENCE_MILLISECONDS = 20 * 1000
};

void terminal_start(struct terminal *terminal, const char *first, const char *second)
{
    terminal_start_with(terminal, (const char *const[]){"midden", first, second, NULL});
}

void terminal_start_with(struct terminal *terminal, const char *const *words)
{
    const char *midden = getenv("MIDDEN");
    if (!midden) {
        ck_abort_msg("MIDDEN must name the binary");
        return;
    }
    struct winsize window = {.ws_row = 24, .ws_col = 200};
    memset(terminal, 0, sizeof *terminal);
    ck_assert_int_eq(openpty(&terminal->master, &terminal->slave, NULL, NULL, &window), 0);
    terminal->child = fork();
    ck_assert_int_ge(terminal->child, 0);
    if (terminal->child > 0)
        return;
    close(terminal->master);
    login_tty(terminal->slave);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    signal(SIGINT, SIG_DFL);
    execv(midden, (char *const *)words);
    _exit(127);
}

static bool read_more(struct terminal *terminal)
{
    struct pollfd master = {.fd = terminal->master, .events = POLLIN};
    if (poll(&master, 1, PATIENCE_MILLISECONDS) <= 0)
        return false;
    const ssize_t count = read(terminal->master, terminal->screen + terminal->size,
                               sizeof terminal->screen - 1 - terminal->size);
    terminal->size += count > 0 ? (size_t)count : 0;
    return count > 0;
}

void terminal_expect(struct terminal *terminal, const char *text)
{
    const char *rest = terminal->screen + terminal->matched;
    while (!strstr(rest, text))
        ck_assert_msg(read_more(terminal), "expected \"%s\", but saw \"%.1000s\"", text, rest);
    terminal->matched = (size_t)(strstr(rest, text) - terminal->screen) + strlen(text);
}

/* Reads meanwhile, or both sides could wait for room. */
void terminal_type(struct terminal *terminal, const char *keys)
{
    fcntl(terminal->master, F_SETFL, O_NONBLOCK);
    while (*keys) {
        struct pollfd master = {.fd = terminal->master, .events = POLLIN | POLLOUT};
        ck_assert_int_gt(poll(&master, 1, PATIENCE_MILLISECONDS), 0);
        if (master.revents & POLLIN)
            read_more(terminal);
        const ssize_t count = write(terminal->master, keys, strlen(keys));
        keys += count > 0 ? count : 0;
    }
}

void terminal_expect_window(struct terminal *terminal, const char *text)
{
    while (!strstr(window_after(terminal->screen), text))
        ck_assert_msg(read_more(terminal), "expected\n%s\nbut saw\n%.1500s", text,
                      window_after(terminal->screen));
    terminal->matched = terminal->size;
}

void terminal_resize(struct terminal *terminal, unsigned short rows, unsigned short columns)
{
    const struct winsize window = {.ws_row = rows, .ws_col = columns};
    ck_assert_int_eq(ioctl(terminal->master, TIOCSWINSZ, &window), 0);
}

int terminal_wait(struct terminal *terminal)
{
    int status;
    ck_assert_int_eq(waitpid(terminal->child, &status, 0), terminal->child);
    return status;
}

bool terminal_is_restored(const struct terminal *terminal)
{
    struct termios modes;
    ck_assert_int_eq(tcgetattr(terminal->master, &modes), 0);
    return (modes.c_lflag & ECHO) && (modes.c_lflag & ICANON);
}
