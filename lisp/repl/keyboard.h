/* lisp/repl/keyboard.h: keys and signals, while a form is being edited.
 *
 * Signals are blocked then, and read from a descriptor beside the keys. So a Ctrl-C cannot slip in
 * between two reads, and the terminal can be restored before a signal stops or ends the process.
 */
#ifndef MIDDEN_REPL_KEYBOARD_H
#define MIDDEN_REPL_KEYBOARD_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <wchar.h>

struct keyboard {
    sigset_t signals, outer_mask;
    int signal_descriptor;
    char *held; /* from malloc: the rest of a long paste */
    size_t held_size, held_next;
    bool has_put_back;
    wchar_t put_back;
};

bool open_keyboard(struct keyboard *keyboard);
void close_keyboard(struct keyboard *keyboard);

void hold_signals(struct keyboard *keyboard);
void release_signals(const struct keyboard *keyboard);

enum keyboard_event {
    KEYBOARD_KEY,
    KEYBOARD_SIGNAL,
    KEYBOARD_END,
};

/* Waits for a key or a signal, and sets the one that came. */
enum keyboard_event wait_for_keyboard(struct keyboard *keyboard, wchar_t *key, int *signal);

/* Whether more has come already, as it does in a paste. */
bool keys_are_waiting(const struct keyboard *keyboard);

/* Likewise, but gives the rest of an escape sequence a moment to come. */
bool keys_come_soon(const struct keyboard *keyboard);

/* Makes this the next one that wait_for_keyboard() gives. */
void put_key_back(struct keyboard *keyboard, wchar_t key);

/* Takes in the rest of a long paste, which the terminal would echo and cut short while a form runs.
 * A little type-ahead stays there, since it may be meant for the program. */
void hold_rest_of_paste(struct keyboard *keyboard);
void drop_held_keys(struct keyboard *keyboard);

#endif
