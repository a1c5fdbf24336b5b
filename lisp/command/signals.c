/* lisp/command/signals.c: what signals do to a running interpreter. */
#include "lisp/command/signals.h"

static struct midden *volatile foreground;

static void on_interrupt(__attribute__((unused)) int number)
{
    request_interrupt(foreground);
}

void ignore_output_signals(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void catch_interrupts(struct midden *vm, bool is_interactive)
{
    struct sigaction action;
    /* A shell makes its background jobs ignore Ctrl-C. */
    if (!is_interactive && sigaction(SIGINT, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
        return;
    foreground = vm;
    /* Without SA_RESTART, so that a read that waits is cut short. */
    action = (struct sigaction){.sa_handler = on_interrupt,
                                .sa_flags = is_interactive ? 0 : SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
}

void release_interrupts(void)
{
    if (!foreground)
        return;
    signal(SIGINT, SIG_DFL);
    foreground->interrupted = 0;
    foreground = NULL;
}
