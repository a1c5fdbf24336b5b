/* lisp/command/signals.c: what signals do to a running interpreter.
 *
 * The handler of a signal to end does all the work itself, and does not return. So it need not wait
 * for a collection, a read or a multiplication of huge numbers to be over.
 */
#include "lisp/command/signals.h"

#include "lisp/port/port.h"
#include "lisp/port/transfer.h"

#include <errno.h>
#include <unistd.h>

enum interrupts {
    INTERRUPTS_NONE, /* Ctrl-C ends the process */
    INTERRUPTS_ONE,
    INTERRUPTS_ALL,
};

static struct midden *volatile foreground;
static struct logs *volatile open_logs;
static volatile sig_atomic_t interrupts;
static volatile sig_atomic_t cause_of_death; /* the first signal to end that came */

static void set_handler(int number, void (*handler)(int number))
{
    /* Without SA_RESTART, so that a read or a write that waits is cut short. */
    struct sigaction action = {.sa_handler = handler};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void unblock(int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    sigprocmask(SIG_UNBLOCK, &set, NULL);
}

void die_of_signal(int number)
{
    set_handler(number, SIG_DFL);
    unblock(number);
    raise(number);
    _exit(STATUS_SIGNALLED + number); /* the first process of a container is immune */
}

static void cut_wait_short(__attribute__((unused)) int number)
{
}

static noreturn void save_output_and_die(int number)
{
    set_handler(SIGALRM, cut_wait_short);
    unblock(SIGALRM);
    hurry_writes();
    if (foreground)
        flush_ports_quietly(foreground);
    const bool is_out_of_time = number == SIGALRM || number == SIGXCPU;
    abandon_logs(open_logs, is_out_of_time ? GC_OUTCOME_TIMEOUT : GC_OUTCOME_INTERRUPTED,
                 STATUS_SIGNALLED + number);
    die_of_signal(number);
}

static void on_signal(int number)
{
    if (number == SIGINT && interrupts != INTERRUPTS_NONE && !cause_of_death) {
        if (interrupts == INTERRUPTS_ONE)
            interrupts = INTERRUPTS_NONE;
        request_interrupt(foreground);
        return;
    }
    if (!cause_of_death)
        cause_of_death = number;
    const int error = errno;
    if (!must_postpone(cause_of_death))
        save_output_and_die(cause_of_death);
    errno = error;
}

void ignore_output_signals(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void catch_ending_signals(struct logs *logs)
{
    static const int numbers[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                  SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2};
    open_logs = logs;
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        /* nohup has some ignored, and so has a shell for its background jobs. */
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            set_handler(numbers[i], on_signal);
    }
}

void flush_ports_at_signals(struct midden *vm)
{
    foreground = vm;
}

void catch_interrupts(bool is_interactive)
{
    interrupts = is_interactive ? INTERRUPTS_ALL : INTERRUPTS_ONE;
    if (is_interactive)
        set_handler(SIGINT, on_signal);
}

void release_interrupts(void)
{
    interrupts = INTERRUPTS_NONE;
    foreground->interrupted = 0;
}
