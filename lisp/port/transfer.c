#include "lisp/port/transfer.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 1
};

static _Thread_local volatile struct {
    sig_atomic_t depth, postponed;
    bool is_in_a_hurry;
} signals;

void postpone_signals(void)
{
    signals.depth++;
    atomic_signal_fence(memory_order_seq_cst);
}

void admit_signals(void)
{
    atomic_signal_fence(memory_order_seq_cst);
    if (--signals.depth > 0 || !signals.postponed)
        return;
    const int number = signals.postponed;
    signals.postponed = 0;
    raise(number);
}

bool must_postpone(int number)
{
    if (signals.depth == 0)
        return false;
    signals.postponed = number;
    alarm(PATIENCE_SECONDS); /* in case a write is just about to block */
    return true;
}

void hurry_writes(void)
{
    signals.is_in_a_hurry = true;
}

struct transfer write_part(int descriptor, const void *bytes, size_t size)
{
    if (signals.is_in_a_hurry)
        alarm(PATIENCE_SECONDS);
    const ssize_t written = write(descriptor, bytes, size);
    if (written > 0)
        return (struct transfer){.size = (size_t)written};
    if (written == 0)
        return (struct transfer){.error = ENOSPC};
    if (errno == EAGAIN && poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1) > 0)
        return (struct transfer){0};
    if (errno != EINTR)
        return (struct transfer){.error = errno};
    return (struct transfer){.error = signals.is_in_a_hurry ? ETIMEDOUT : 0};
}
