/* lisp/read/syntax.h: the facts about characters on which the reader and the writer agree. */
#ifndef MIDDEN_READ_SYNTAX_H
#define MIDDEN_READ_SYNTAX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NO_CHARACTER = -1,
    DELETE_CHARACTER = 0x7f,
};

static inline bool is_blank(int32_t character)
{
    return character == ' ' || (character >= '\t' && character <= '\r');
}

static inline bool is_decimal_digit(int32_t character)
{
    return character >= '0' && character <= '9';
}

static inline bool is_delimiter(int32_t character)
{
    switch (character) {
    case '(':
    case ')':
    case '[':
    case ']':
    case '"':
    case ';':
    case '|':
        return true;
    default:
        return is_blank(character);
    }
}

/* The character that #\NAME stands for, or NO_CHARACTER. */
int32_t named_character(const char *name, size_t size);
/* NULL if the report gives it none. */
const char *character_name(uint32_t character);

/* The character that a backslash and this letter stand for, or NO_CHARACTER. */
int32_t escaped_character(int32_t letter);
/* The letter that stands for this control character, or NO_CHARACTER. */
int32_t escape_letter(uint32_t character);

/* Some characters pass for others, or for nothing, so outside quotes they are refused. Returns
 * the complaint, or NULL for any other character. */
const char *complaint_about(uint32_t character);

/* Whether it makes a mark of its own on the page. */
bool is_visible(uint32_t character);

#endif
