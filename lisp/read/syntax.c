/* lisp/read/syntax.c: names and escapes of characters, and those that mislead. */
#include "lisp/read/syntax.h"

#include "lisp/object/value.h"

#include <unictype.h>

static const struct {
    const char *name;
    uint32_t character;
    bool is_standard; /* the others, from R6RS and MIT Scheme, are read but never written */
} names[] = {
    {"space", ' ', true},     {"newline", '\n', true},   {"tab", '\t', true},
    {"return", '\r', true},   {"null", 0, true},         {"alarm", '\a', true},
    {"escape", 0x1b, true},   {"backspace", '\b', true}, {"delete", DELETE_CHARACTER, true},
    {"nul", 0, false},        {"linefeed", '\n', false}, {"page", '\f', false},
    {"vtab", '\v', false},    {"esc", 0x1b, false},      {"rubout", DELETE_CHARACTER, false},
    {"altmode", 0x1b, false},
};

int32_t named_character(const char *name, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strlen(names[i].name) == size && memcmp(names[i].name, name, size) == 0)
            return (int32_t)names[i].character;
    return NO_CHARACTER;
}

const char *character_name(uint32_t character)
{
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i].character == character && names[i].is_standard)
            return names[i].name;
    return NULL;
}

static const struct {
    uint8_t letter, character;
} escapes[] = {{'a', '\a'}, {'b', '\b'}, {'t', '\t'}, {'n', '\n'}, {'r', '\r'}};

int32_t escaped_character(int32_t letter)
{
    if (letter == '"' || letter == '\\' || letter == '|')
        return letter;
    for (size_t i = 0; i < COUNT_OF(escapes); i++)
        if (escapes[i].letter == letter)
            return escapes[i].character;
    return NO_CHARACTER;
}

int32_t escape_letter(uint32_t character)
{
    for (size_t i = 0; i < COUNT_OF(escapes); i++)
        if (escapes[i].character == character)
            return escapes[i].letter;
    return NO_CHARACTER;
}

const char *complaint_about(uint32_t character)
{
    switch (character) {
    case 0x00a0:
    case 0x2007:
    case 0x202f:
        return "a no-break space, as pasted from a page; replace it with a plain space";
    case 0x2018:
    case 0x2019:
        return "a curly quote, as pasted from a page; replace it with a straight '";
    case 0x201c:
    case 0x201d:
    case 0x201e:
        return "a curly quote, as pasted from a page; replace it with a straight \"";
    case 0x00ad:
    case 0x200b:
    case 0x2060:
    case 0xfeff:
        return "an invisible character; delete it";
    default:
        if (uc_is_property_white_space(character))
            return "an unusual space; replace it with a plain one";
        return uc_is_cntrl(character) ? "a control character; is this a text file?" : NULL;
    }
}

bool is_visible(uint32_t character)
{
    if (character <= DELETE_CHARACTER)
        return character > ' ' && character < DELETE_CHARACTER;
    return !uc_is_general_category_withtable(character, UC_CATEGORY_MASK_C | UC_CATEGORY_MASK_Z);
}
