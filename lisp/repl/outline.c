/* lisp/repl/outline.c: lexemes, matching parentheses and indentation. */
#include "lisp/repl/outline.h"

#include <ctype.h>
#include <string.h>
#include <uniwidth.h>

/* ---- Lexemes --------------------------------------------------------------------------------- */

static bool is_one_of(char character, const char *set)
{
    return character && strchr(set, character);
}

static bool has_at(struct text text, size_t place, const char *part)
{
    return place + strlen(part) <= text.size && memcmp(text.bytes + place, part, strlen(part)) == 0;
}

/* From an opening " or | to just after the closing one. */
static void take_quoted(struct text text, struct lexeme *lexeme)
{
    const char quote = text.bytes[lexeme->end];
    size_t at = lexeme->end + 1;
    while (at < text.size && text.bytes[at] != quote)
        at += text.bytes[at] == '\\' ? 2 : 1;
    lexeme->is_cut = at >= text.size;
    lexeme->end = lexeme->is_cut ? text.size : at + 1;
}

static void take_block_comment(struct text text, struct lexeme *lexeme)
{
    size_t depth = 0;
    do {
        const bool opens = has_at(text, lexeme->end, "#|");
        const bool closes = has_at(text, lexeme->end, "|#");
        depth = depth + opens - closes;
        lexeme->end += opens || closes ? 2 : 1;
    } while (depth > 0 && lexeme->end < text.size);
    lexeme->is_cut = depth > 0;
}

static void take_atom(struct text text, struct lexeme *lexeme)
{
    while (lexeme->end < text.size) {
        const char next = text.bytes[lexeme->end];
        if (has_at(text, lexeme->end, "#\\") && lexeme->end + 2 < text.size)
            lexeme->end += 3;
        else if (has_at(text, lexeme->end, "#;"))
            lexeme->end += 2;
        else if (next == '|')
            take_quoted(text, lexeme);
        else if (isspace((unsigned char)next) || is_one_of(next, "()[]\";"))
            return;
        else
            lexeme->end++;
    }
}

static bool is_prefix(struct text text, struct lexeme atom)
{
    const size_t size = atom.end - atom.start;
    return size == 0 || (is_one_of(text.bytes[atom.start], "'`,#") &&
                         strspn(text.bytes + atom.start, "'`,@#;=u0123456789") >= size);
}

struct lexeme next_lexeme(struct text text, size_t from)
{
    while (from < text.size && isspace((unsigned char)text.bytes[from]))
        from++;
    struct lexeme lexeme = {LEXEME_END, from, from, false};
    if (from == text.size)
        return lexeme;
    if (is_one_of(text.bytes[from], ")]"))
        return (struct lexeme){LEXEME_CLOSE, from, from + 1, false};
    if (text.bytes[from] == ';')
        return (struct lexeme){LEXEME_COMMENT, from, line_end(text, from), false};
    if (text.bytes[from] == '"') {
        lexeme.kind = LEXEME_STRING;
        take_quoted(text, &lexeme);
    } else if (has_at(text, from, "#|")) {
        lexeme.kind = LEXEME_COMMENT;
        take_block_comment(text, &lexeme);
    } else {
        take_atom(text, &lexeme);
        const bool opens = lexeme.end < text.size && is_one_of(text.bytes[lexeme.end], "([") &&
                           is_prefix(text, lexeme);
        lexeme.kind = opens ? LEXEME_OPEN : LEXEME_ATOM;
        lexeme.end += opens;
    }
    return lexeme;
}

bool lexeme_is(struct text text, struct lexeme lexeme, const char *spelling)
{
    return lexeme.end - lexeme.start == strlen(spelling) && has_at(text, lexeme.start, spelling);
}

/* ---- Lists ----------------------------------------------------------------------------------- */

/* A closer too many is passed over. */
static size_t depth_after(struct lexeme lexeme, size_t depth)
{
    return depth + (lexeme.kind == LEXEME_OPEN) - (lexeme.kind == LEXEME_CLOSE && depth > 0);
}

/* The first pass finds the final depth, so that the second needs no stack. */
struct outline outline_of(struct text text)
{
    struct outline outline = {0};
    for (struct lexeme at = next_lexeme(text, 0); at.kind; at = next_lexeme(text, at.end)) {
        outline.depth = depth_after(at, outline.depth);
        outline.last = at;
    }
    size_t depth = 0;
    for (struct lexeme at = next_lexeme(text, 0); at.kind; at = next_lexeme(text, at.end)) {
        if (at.kind == LEXEME_OPEN && depth + 1 == outline.depth) {
            outline = (struct outline){.depth = outline.depth, .last = outline.last, .opener = at};
        } else if (depth == outline.depth && at.kind != LEXEME_CLOSE && at.kind != LEXEME_COMMENT) {
            if (outline.items < 2)
                *(outline.items == 0 ? &outline.first : &outline.second) = at;
            outline.items++;
        }
        depth = depth_after(at, depth);
    }
    return outline;
}

size_t end_of_datum(struct text text, struct lexeme start)
{
    size_t depth = 0;
    for (struct lexeme at = start; at.kind; at = next_lexeme(text, at.end)) {
        depth = depth_after(at, depth);
        if (depth == 0)
            return at.end;
    }
    return 0;
}

bool find_partner(struct text text, size_t cursor, size_t *partner)
{
    struct lexeme at = next_lexeme(text, 0);
    for (; at.kind && at.end <= cursor; at = next_lexeme(text, at.end))
        if (at.kind == LEXEME_CLOSE && at.end == cursor) {
            const struct outline outline = outline_of(text_before(text, at.start));
            *partner = outline.opener.end - 1;
            return outline.depth > 0;
        }
    const size_t end = at.kind == LEXEME_OPEN && at.end == cursor + 1 ? end_of_datum(text, at) : 0;
    *partner = end - 1;
    return end > 0;
}

/* ---- Indentation ----------------------------------------------------------------------------- */

size_t line_start(struct text text, size_t place)
{
    const char *newline = memrchr(text.bytes, '\n', place);
    return newline ? (size_t)(newline - text.bytes) + 1 : 0;
}

size_t line_end(struct text text, size_t place)
{
    const char *newline = memchr(text.bytes + place, '\n', text.size - place);
    return newline ? (size_t)(newline - text.bytes) : text.size;
}

size_t width_between(struct text text, size_t start, size_t end)
{
    return (size_t)u8_width((const uint8_t *)text.bytes + start, end - start, "UTF-8");
}

static size_t column_of(struct text text, size_t place)
{
    return width_between(text, line_start(text, place), place);
}

/* Of a form with a body: the keyword and the operands before that body. Else 0. */
static size_t header_items(struct text text, struct outline outline)
{
    static const struct {
        const char *start; /* a space ends a whole name */
        size_t items;
    } keywords[] = {
        {"begin ", 1},   {"case-lambda ", 1},  {"case ", 2},         {"define", 2},
        {"do ", 3},      {"fluid-let ", 2},    {"guard ", 2},        {"lambda ", 2},
        {"let*", 2},     {"let-", 2},          {"letrec", 2},        {"named-lambda ", 2},
        {"receive ", 3}, {"parameterize ", 2}, {"syntax-rules ", 2}, {"test-group", 2},
        {"unless ", 2},  {"when ", 2},
    };
    if (lexeme_is(text, outline.first, "let"))
        return outline.second.kind == LEXEME_ATOM ? 3 : 2;
    for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++) {
        const char *start = keywords[i].start;
        const size_t size = strcspn(start, " "), length = outline.first.end - outline.first.start;
        if ((start[size] ? length == size : length >= size) &&
            memcmp(text.bytes + outline.first.start, start, size) == 0)
            return keywords[i].items;
    }
    return 0;
}

static bool looks_like_call(struct text text, struct outline outline)
{
    return outline.opener.end - outline.opener.start == 1 && outline.first.kind == LEXEME_ATOM &&
           !is_one_of(text.bytes[outline.first.start], "#'0123456789");
}

size_t items_beside_opener(struct text text, struct outline outline)
{
    if (!looks_like_call(text, outline))
        return 1;
    return header_items(text, outline) > 0 && !lexeme_is(text, outline.first, "do")
               ? header_items(text, outline)
               : 2;
}

size_t indentation_after(struct text text)
{
    const struct outline outline = outline_of(text);
    if (outline.depth == 0 || outline.last.is_cut)
        return 0;
    const size_t inside = column_of(text, outline.opener.end);
    if (!looks_like_call(text, outline))
        return inside;
    const size_t header = header_items(text, outline);
    if (header > 0)
        return inside + (outline.items < header ? 3 : 1);
    return outline.items > 1 ? column_of(text, outline.second.start) : inside;
}
