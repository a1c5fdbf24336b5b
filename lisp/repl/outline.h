/* lisp/repl/outline.h: the shape of source text that may be unfinished or wrong.
 *
 * The reader stops at the first fault and makes data. An editor needs places, whatever the text.
 * All places are offsets in UTF-8.
 */
#ifndef MIDDEN_REPL_OUTLINE_H
#define MIDDEN_REPL_OUTLINE_H

#include <stdbool.h>
#include <stddef.h>

struct text {
    const char *bytes;
    size_t size;
};

static inline struct text text_before(struct text text, size_t end)
{
    return (struct text){text.bytes, end};
}

enum lexeme_kind {
    LEXEME_END,
    LEXEME_OPEN, /* with its prefix, as in '( or #u8( */
    LEXEME_CLOSE,
    LEXEME_ATOM,
    LEXEME_STRING,
    LEXEME_COMMENT,
};

struct lexeme {
    enum lexeme_kind kind;
    size_t start, end;
    bool is_cut; /* the text ends inside this string, |symbol| or block comment */
};

struct lexeme next_lexeme(struct text text, size_t from);
bool lexeme_is(struct text text, struct lexeme lexeme, const char *spelling);

/* What is open at the end of a text. */
struct outline {
    size_t depth;
    struct lexeme last;
    /* The innermost open list, if there is one: */
    struct lexeme opener, first, second;
    size_t items;
};

struct outline outline_of(struct text text);

static inline bool is_unfinished(struct outline outline)
{
    return outline.depth > 0 || outline.last.is_cut;
}

/* The end of the list or atom that starts with this lexeme; 0 if the text ends first. */
size_t end_of_datum(struct text text, struct lexeme start);

/* Finds the partner of the parenthesis that closes just before `cursor`, or else opens at it. */
bool find_partner(struct text text, size_t cursor, size_t *partner);

size_t line_start(struct text text, size_t place);
size_t line_end(struct text text, size_t place);
size_t width_between(struct text text, size_t start, size_t end);

/* How many items of the innermost list belong on its first line. */
size_t items_beside_opener(struct text text, struct outline outline);
/* The column for a new line that follows the text. */
size_t indentation_after(struct text text);

#endif
