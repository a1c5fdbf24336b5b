#include "lisp/lab/process.h"

#include "lisp/cli/options.h"
#include "lisp/lab/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    KEPT_BYTES = 4096,
    REDRAWS_A_SECOND = 2,
};

/* ---- Signals --------------------------------------------------------------------------------- */

static volatile sig_atomic_t stop_signal, was_continued;
static sigset_t usual_mask;

static void note_signal(int number)
{
    if (number == SIGCONT)
        was_continued = true;
    else if (number != SIGCHLD)
        stop_signal = number;
}

/* The signals arrive only inside ppoll(), so none is lost between a check and a wait. */
void defer_stop_signals(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGCHLD, SIGCONT};
    sigset_t deferred;
    sigemptyset(&deferred);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action;
        sigaction(numbers[i], NULL, &action);
        if (action.sa_handler == SIG_IGN && numbers[i] != SIGCHLD) /* as under nohup */
            continue;
        action = (struct sigaction){.sa_handler = note_signal};
        sigaction(numbers[i], &action, NULL);
        sigaddset(&deferred, numbers[i]);
    }
    sigprocmask(SIG_BLOCK, &deferred, &usual_mask);
    sigdelset(&usual_mask, SIGCHLD);
}

bool is_asked_to_stop(void)
{
    ppoll(NULL, 0, &(struct timespec){0}, &usual_mask);
    return stop_signal != 0;
}

void obey_stop_signal(void)
{
    if (!stop_signal)
        return;
    signal(stop_signal, SIG_DFL);
    sigprocmask(SIG_SETMASK, &usual_mask, NULL);
    raise(stop_signal);
}

/* ---- Starting -------------------------------------------------------------------------------- */

/* The first three are the child's standard streams. */
enum channel {
    FEED,
    OUTPUT,
    ERRORS,
    START_FAILURE,
    CHANNELS,
};

struct child {
    pid_t id;
    int ends[CHANNELS]; /* ours; -1 once closed */
    size_t fed_bytes;
};

static void close_end(int *end)
{
    if (*end >= 0)
        close(*end);
    *end = -1;
}

static noreturn void become(const struct process *process, const int *ends, pid_t parent)
{
    /* Even a parent that is killed outright leaves no child behind. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(STATUS_ERROR);
    for (int stream = process->input->is_file ? OUTPUT : FEED; stream <= ERRORS; stream++)
        dup2(ends[stream], stream);
    fcntl(process->log, F_SETFD, 0);
    sigprocmask(SIG_SETMASK, &usual_mask, NULL);
    execvp(process->command[0], (char *const *)process->command);
    const int error = errno;
    _exit(write(ends[START_FAILURE], &error, sizeof error) < 0 ? STATUS_ERROR : STATUS_WRONG_CALL);
}

/* Returns 0 or an error number. */
static int start(const struct process *process, struct child *child)
{
    int theirs[CHANNELS], error = 0;
    for (enum channel channel = FEED; channel < CHANNELS; channel++) {
        int ends[2] = {-1, -1};
        if (pipe2(ends, O_CLOEXEC) != 0)
            error = errno;
        child->ends[channel] = ends[channel == FEED];
        theirs[channel] = ends[channel != FEED];
        if (!error && channel != START_FAILURE)
            fcntl(child->ends[channel], F_SETFL, O_NONBLOCK);
    }
    if (process->input->is_file)
        lseek(STDIN_FILENO, process->input->start, SEEK_SET);
    const pid_t parent = getpid();
    child->id = error ? -1 : fork();
    if (child->id == 0)
        become(process, theirs, parent);
    if (child->id < 0 && !error)
        error = errno;
    for (enum channel channel = FEED; channel < CHANNELS; channel++)
        close_end(&theirs[channel]);
    if (!error && read(child->ends[START_FAILURE], &error, sizeof error) > 0)
        waitpid(child->id, NULL, 0);
    return error;
}

/* ---- Attending ------------------------------------------------------------------------------- */

/* Returns whether there was something to hear. */
static bool hear(struct child *child, enum channel channel, struct ending *ending)
{
    char buffer[64 * 1024];
    if (child->ends[channel] < 0)
        return false;
    const ssize_t result = read(child->ends[channel], buffer, sizeof buffer);
    if (result == 0)
        close_end(&child->ends[channel]);
    if (result <= 0)
        return false;
    const size_t length = (size_t)result;
    if (channel == OUTPUT) {
        const size_t room = KEPT_BYTES - ending->output.length;
        ending->output_digest = add_to_digest(ending->output_digest, buffer, length);
        add_bytes(&ending->output, buffer, length < room ? length : room);
        return true;
    }
    struct bytes *const errors = &ending->errors;
    add_bytes(errors, buffer, length);
    if (errors->length > KEPT_BYTES) {
        memmove(errors->data, errors->data + errors->length - KEPT_BYTES, KEPT_BYTES + 1);
        errors->length = KEPT_BYTES;
    }
    return true;
}

static void feed(struct child *child, const struct bytes *kept)
{
    const ssize_t length =
        write(child->ends[FEED], kept->data + child->fed_bytes, kept->length - child->fed_bytes);
    if (length > 0)
        child->fed_bytes += (size_t)length;
    else if (errno != EAGAIN)
        close_end(&child->ends[FEED]);
}

/* Waits for a signal or a stream, for less than a second. */
static void attend(struct child *child, struct input *input, double seconds, struct ending *ending)
{
    const bool has_more = child->fed_bytes < input->kept.length;
    if (!has_more && input->has_ended)
        close_end(&child->ends[FEED]);
    struct pollfd streams[] = {
        [FEED] = {child->ends[FEED], POLLOUT, 0},
        [OUTPUT] = {child->ends[OUTPUT], POLLIN, 0},
        [ERRORS] = {child->ends[ERRORS], POLLIN, 0},
    };
    if (!has_more && child->ends[FEED] >= 0)
        streams[FEED] = (struct pollfd){STDIN_FILENO, POLLIN, 0};
    const struct timespec patience = {.tv_nsec = (long)(fmax(seconds, 0) * 1e9)};
    if (ppoll(streams, COUNT_OF(streams), &patience, &usual_mask) <= 0)
        return;
    for (enum channel channel = OUTPUT; channel <= ERRORS; channel++)
        if (streams[channel].revents)
            hear(child, channel, ending);
    if (streams[FEED].revents && has_more) {
        feed(child, &input->kept);
    } else if (streams[FEED].revents) {
        keep_more_input(input);
        ending->was_disturbed = true;
    }
}

static double seconds_in(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static void see_to_its_end(const struct process *process, struct child *child,
                           struct ending *ending)
{
    const double started = monotonic_seconds();
    const double deadline = process->timeout > 0 ? started + process->timeout : INFINITY;
    double next_drawing = started;
    struct rusage usage = {0};
    for (;;) {
        /* In this order, since the check for signals may take the news of the child's end. */
        const bool must_stop = is_asked_to_stop();
        if (wait4(child->id, &ending->wait_status, WNOHANG, &usage) != 0)
            break;
        const double now = monotonic_seconds();
        if (must_stop || now >= deadline) {
            ending->timed_out = now >= deadline;
            kill(child->id, SIGKILL);
            wait4(child->id, &ending->wait_status, 0, &usage);
            break;
        }
        if (now >= next_drawing) {
            draw_progress(process->progress);
            next_drawing = now + 1.0 / REDRAWS_A_SECOND;
        }
        attend(child, process->input, fmin(next_drawing, deadline) - now, ending);
    }
    ending->seconds = monotonic_seconds() - started;
    ending->cpu_seconds = seconds_in(usage.ru_utime) + seconds_in(usage.ru_stime);
    for (enum channel channel = OUTPUT; channel <= ERRORS; channel++)
        while (hear(child, channel, ending))
            continue;
}

struct ending run_process(const struct process *process)
{
    struct child child = {0};
    struct ending ending = {.output_digest = EMPTY_DIGEST};
    was_continued = false;
    ending.start_error = start(process, &child);
    if (!ending.start_error)
        see_to_its_end(process, &child, &ending);
    for (enum channel channel = FEED; channel < CHANNELS; channel++)
        close_end(&child.ends[channel]);
    ending.was_disturbed |= !is_asked_to_stop() && was_continued;
    return ending;
}

void free_ending(struct ending *ending)
{
    free(ending->output.data);
    free(ending->errors.data);
}
