/* lisp/repl/sequences.c: where a key's escape sequence ends. The forms are those of ECMA-48, with
 * the departures of rxvt, the Linux console and xterm's mouse. */
#include "lisp/repl/sequences.h"

#include <wctype.h>

enum {
    MOUSE_REPORT_LENGTH = sizeof "[Mbxy" - 1
};

static bool is_final(wchar_t character)
{
    return character >= L'@';
}

/* `body` is what has come since the ESC, and starts with [ or O. */
static enum key_progress continue_control(const wchar_t *body, wchar_t character)
{
    const size_t length = wcslen(body);
    if (character < L' ')
        return KEY_BROKEN;
    if (wcsncmp(body, L"[M", 2) == 0)
        return length + 1 == MOUSE_REPORT_LENGTH ? KEY_FINISHED : KEY_UNFINISHED;
    if (character > L'~')
        return KEY_BROKEN;
    /* The console's F1 is [[A. */
    if (wcscmp(body, L"[") == 0 && (character == L'[' || character == L'M'))
        return KEY_UNFINISHED;
    /* rxvt's Shift-Delete is [3$, and the keypad's space is O and a space. */
    if ((character == L'$' && wcsspn(body + 1, L"0123456789") == length - 1) ||
        (character == L' ' && body[0] == L'O'))
        return KEY_FINISHED;
    return is_final(character) ? KEY_FINISHED : KEY_UNFINISHED;
}

/* A terminal's late answer to some program's question, which ends with BEL or with ESC \. */
static enum key_progress continue_string(const struct key *key, wchar_t character)
{
    if (key->characters[key->length - 1] == ESCAPE)
        return character == L'\\' ? KEY_FINISHED : KEY_BROKEN;
    if (character == L'\a')
        return KEY_FINISHED;
    return character < L' ' && character != ESCAPE ? KEY_BROKEN : KEY_UNFINISHED;
}

static enum key_progress progress_with(const struct key *key, wchar_t character)
{
    const wchar_t *body = key->characters + wcsspn(key->characters, L"\033");
    if (key->length == 0)
        return character == ESCAPE ? KEY_UNFINISHED : KEY_FINISHED;
    if (body[0] == L'[' || body[0] == L'O')
        return continue_control(body, character);
    /* Unless a number or a mark follows, it was Alt-] or Alt-P. */
    if (body[0] && !body[1] && !iswdigit((wint_t)character) && !wcschr(L">!", character))
        return KEY_BROKEN;
    if (body[0])
        return continue_string(key, character);
    if (character == L'[' || character == L'O')
        return KEY_UNFINISHED;
    if (key->length > 1)
        return KEY_BROKEN;
    return character == ESCAPE || character == L']' || character == L'P' ? KEY_UNFINISHED
                                                                         : KEY_FINISHED;
}

enum key_progress add_to_key(struct key *key, wchar_t character)
{
    const enum key_progress progress = progress_with(key, character);
    if (progress != KEY_BROKEN) {
        key->length += key->length < LONGEST_KEY;
        key->characters[key->length - 1] = character;
    }
    return progress;
}

bool is_escape(const struct key *key)
{
    return key->length == 1 && key->characters[0] == ESCAPE;
}

bool is_sequence(const struct key *key)
{
    return key->length > 2;
}

struct key without_alt(struct key key)
{
    if (is_sequence(&key) && key.characters[1] == ESCAPE)
        wmemmove(key.characters, key.characters + 1, key.length--);
    return key;
}
