/* lisp/repl/sequences.h: the escape sequences by which a terminal sends a key.
 *
 * editline gives up at the first character that fits none of its bindings, and takes the rest for
 * text. So each key is read whole, by the form of its sequence, before editline sees any of it.
 */
#ifndef MIDDEN_REPL_SEQUENCES_H
#define MIDDEN_REPL_SEQUENCES_H

#include <stdbool.h>
#include <stddef.h>
#include <wchar.h>

#define ESCAPE L'\033'

enum {
    LONGEST_KEY = 31
};

/* One character, or ESC and more. Of a longer sequence only the start is kept. */
struct key {
    wchar_t characters[LONGEST_KEY + 1]; /* ends with a NUL */
    size_t length;
};

enum key_progress {
    KEY_UNFINISHED,
    KEY_FINISHED, /* with this character */
    KEY_BROKEN,   /* before it: the character belongs to the next key */
};

/* Start with a key of zeros. */
enum key_progress add_to_key(struct key *key, wchar_t character);

bool is_escape(const struct key *key);

/* Whether it is more than a character with or without Alt. */
bool is_sequence(const struct key *key);

/* rxvt sends Alt as a second ESC before the sequence. */
struct key without_alt(struct key key);

#endif
