/* lisp/repl/keyboard.c: keys and signals, while a form is being edited. */
#include "lisp/repl/keyboard.h"

#include "lisp/port/encoding.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    LONG_PASTE_BYTES = 1024,
    PASTE_CHUNK_BYTES = 4096,
    PASTE_GAP_MS = 50,
    SEQUENCE_GAP_MS = 500,
};

bool open_keyboard(struct keyboard *keyboard)
{
    static const int watched[] = {SIGINT, SIGWINCH, SIGTSTP, SIGTERM, SIGQUIT, SIGHUP};
    sigemptyset(&keyboard->signals);
    for (size_t i = 0; i < sizeof watched / sizeof *watched; i++)
        sigaddset(&keyboard->signals, watched[i]);
    keyboard->signal_descriptor = signalfd(-1, &keyboard->signals, SFD_CLOEXEC | SFD_NONBLOCK);
    return keyboard->signal_descriptor >= 0;
}

void close_keyboard(struct keyboard *keyboard)
{
    if (keyboard->signal_descriptor >= 0)
        close(keyboard->signal_descriptor);
    free(keyboard->held);
}

void hold_signals(struct keyboard *keyboard)
{
    sigprocmask(SIG_BLOCK, &keyboard->signals, &keyboard->outer_mask);
}

void release_signals(const struct keyboard *keyboard)
{
    sigprocmask(SIG_SETMASK, &keyboard->outer_mask, NULL);
}

static bool has_held_keys(const struct keyboard *keyboard)
{
    return keyboard->held_next < keyboard->held_size;
}

/* One at a time, since what follows the form belongs to the program. */
static enum keyboard_event wait_for_byte(struct keyboard *keyboard, char *byte, int *signal)
{
    for (;;) {
        struct pollfd sources[] = {{.fd = keyboard->signal_descriptor, .events = POLLIN},
                                   {.fd = STDIN_FILENO, .events = POLLIN}};
        struct signalfd_siginfo arrived;
        if (poll(sources, 2, has_held_keys(keyboard) ? 0 : -1) < 0 && errno != EINTR)
            return KEYBOARD_END;
        if (sources[0].revents && read(sources[0].fd, &arrived, sizeof arrived) > 0) {
            *signal = (int)arrived.ssi_signo;
            return KEYBOARD_SIGNAL;
        }
        if (has_held_keys(keyboard)) {
            *byte = keyboard->held[keyboard->held_next++];
            return KEYBOARD_KEY;
        }
        if (sources[1].revents)
            return read(STDIN_FILENO, byte, 1) == 1 ? KEYBOARD_KEY : KEYBOARD_END;
    }
}

enum keyboard_event wait_for_keyboard(struct keyboard *keyboard, wchar_t *key, int *signal)
{
    if (keyboard->has_put_back) {
        keyboard->has_put_back = false;
        *key = keyboard->put_back;
        return KEYBOARD_KEY;
    }
    mbstate_t state = {0};
    for (;;) {
        char byte;
        const enum keyboard_event event = wait_for_byte(keyboard, &byte, signal);
        if (event != KEYBOARD_KEY)
            return event;
        const size_t decoded = mbrtowc(key, &byte, 1, &state);
        if (decoded == (size_t)-1)
            *key = REPLACEMENT_CHARACTER;
        if (decoded != (size_t)-2)
            return KEYBOARD_KEY;
    }
}

static size_t bytes_in_terminal(void)
{
    int count = 0;
    return ioctl(STDIN_FILENO, FIONREAD, &count) == 0 ? (size_t)count : 0;
}

bool keys_are_waiting(const struct keyboard *keyboard)
{
    return keyboard->has_put_back || has_held_keys(keyboard) || bytes_in_terminal() > 0;
}

static bool bytes_come_within(int milliseconds)
{
    return poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, milliseconds) > 0;
}

bool keys_come_soon(const struct keyboard *keyboard)
{
    return keys_are_waiting(keyboard) || bytes_come_within(SEQUENCE_GAP_MS);
}

void put_key_back(struct keyboard *keyboard, wchar_t key)
{
    keyboard->has_put_back = true;
    keyboard->put_back = key;
}

void hold_rest_of_paste(struct keyboard *keyboard)
{
    if (!has_held_keys(keyboard))
        drop_held_keys(keyboard);
    if (bytes_in_terminal() < LONG_PASTE_BYTES)
        return;
    while (bytes_come_within(PASTE_GAP_MS)) {
        char *held = realloc(keyboard->held, keyboard->held_size + PASTE_CHUNK_BYTES);
        if (!held)
            return;
        keyboard->held = held;
        const ssize_t count = read(STDIN_FILENO, held + keyboard->held_size, PASTE_CHUNK_BYTES);
        if (count <= 0)
            return;
        keyboard->held_size += (size_t)count;
    }
}

void drop_held_keys(struct keyboard *keyboard)
{
    keyboard->held_size = keyboard->held_next = 0;
}
