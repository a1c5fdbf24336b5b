/* lisp/read/token.c: the scanner. Each token is gathered as UTF-8, and then made into a datum. */
#include "lisp/read/token.h"

#include "lisp/number/number.h"
#include "lisp/object/symbol.h"
#include "lisp/read/syntax.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unicase.h>
#include <unistr.h>

enum {
    BYTE_ORDER_MARK = 0xfeff,
    LONGEST_QUOTED_SPELLING = 60,
};

struct scanner make_scanner(struct midden *vm, value port, size_t source)
{
    return (struct scanner){
        .vm = vm, .port = port, .spelling = open_output_string(vm), .source = source};
}

void raise_read_error(const struct scanner *scanner, enum error_kind kind, struct position position,
                      const char *format, ...)
{
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    struct midden *vm = scanner->vm;
    if (scanner->source != 0)
        raise_error_at(vm, kind, position, NIL, "%s", message);
    const value name = as_port(scanner->port)->name;
    raise_error_at(vm, kind, position, NIL, "read: %.1000s:%zu:%zu: %s",
                   name == FALSE ? "string" : string_to_c(vm, name), position_line(position),
                   position_column(position), message);
}

/* ---- Characters in, spelling out ------------------------------------------------------------- */

static inline int32_t peek(struct scanner *scanner)
{
    return port_peek_character(scanner->vm, scanner->port);
}

static inline int32_t advance(struct scanner *scanner)
{
    return port_read_character(scanner->vm, scanner->port);
}

static bool accept(struct scanner *scanner, int32_t character)
{
    if (peek(scanner) != character)
        return false;
    advance(scanner);
    return true;
}

static struct position here(const struct scanner *scanner)
{
    const struct place place = port_place(scanner->port);
    return make_position(scanner->source, place.line, place.column);
}

static inline void spell(struct scanner *scanner, int32_t character)
{
    port_put_character(scanner->vm, scanner->spelling, (uint32_t)character);
}

static const char *spelling(const struct scanner *scanner)
{
    return port_output_bytes(scanner->spelling);
}

static size_t spelling_size(const struct scanner *scanner)
{
    return port_output_size(scanner->spelling);
}

static void forget_spelling(struct scanner *scanner)
{
    port_buffer(scanner->spelling)->cursor = 0;
}

/* In any letter case. */
static bool is_spelled(const struct scanner *scanner, const char *word)
{
    return spelling_size(scanner) == strlen(word) &&
           strncasecmp(spelling(scanner), word, strlen(word)) == 0;
}

COLD static noreturn void reject_spelling(const struct scanner *scanner, const char *before,
                                          const char *after)
{
    const size_t size = spelling_size(scanner);
    const bool is_cut = size > LONGEST_QUOTED_SPELLING;
    raise_read_error(scanner, ERROR_READ, scanner->start, "%s%.*s%s%s", before,
                     is_cut ? LONGEST_QUOTED_SPELLING : (int)size, spelling(scanner),
                     is_cut ? "..." : "", after);
}

COLD static void refuse_if_misleading(struct scanner *scanner, int32_t character)
{
    const char *complaint = complaint_about((uint32_t)character);
    if (!complaint)
        return;
    const struct position position = here(scanner);
    advance(scanner);
    raise_read_error(scanner, ERROR_READ, position, "U+%04X is %s", (unsigned)character, complaint);
}

static void spell_to_delimiter(struct scanner *scanner)
{
    for (int32_t next; (next = peek(scanner)) != END_OF_INPUT && !is_delimiter(next);) {
        if (UNLIKELY(next < ' ' || next >= DELETE_CHARACTER))
            refuse_if_misleading(scanner, next);
        spell(scanner, advance(scanner));
    }
}

static void fold_spelling_if_asked(struct scanner *scanner)
{
    if (!port_has(scanner->port, PORT_FOLD_CASE))
        return;
    size_t size;
    uint8_t *folded = u8_casefold((const uint8_t *)spelling(scanner), spelling_size(scanner), NULL,
                                  NULL, NULL, &size);
    if (!folded)
        raise_out_of_memory(scanner->vm);
    struct cleanup cleanup;
    push_cleanup(scanner->vm, &cleanup, free, folded);
    forget_spelling(scanner);
    port_put_bytes(scanner->vm, scanner->spelling, folded, size);
    pop_cleanup(scanner->vm);
}

/* ---- Comments and directives ----------------------------------------------------------------- */

static void skip_line(struct scanner *scanner)
{
    for (int32_t next; (next = peek(scanner)) != END_OF_INPUT && next != '\n' && next != '\r';)
        advance(scanner);
}

static void skip_blanks_and_line_comments(struct scanner *scanner)
{
    for (;;) {
        const int32_t next = peek(scanner);
        /* Files that were joined have marks in the middle. */
        if (is_blank(next) || next == BYTE_ORDER_MARK)
            advance(scanner);
        else if (next == ';')
            skip_line(scanner);
        else
            return;
    }
}

static void skip_block_comment(struct scanner *scanner)
{
    for (size_t depth = 1; depth > 0;) {
        const int32_t next = advance(scanner);
        if (next == END_OF_INPUT)
            raise_read_error(scanner, ERROR_INCOMPLETE, scanner->start,
                             "this comment is never closed: |# is missing");
        if (next == '|' && accept(scanner, '#'))
            depth--;
        else if (next == '#' && accept(scanner, '|'))
            depth++;
    }
}

static void obey_directive(struct scanner *scanner)
{
    const bool opens_text =
        position_line(scanner->start) == 1 && position_column(scanner->start) == 1;
    if (opens_text && (peek(scanner) == '/' || peek(scanner) == ' ')) {
        skip_line(scanner);
        return;
    }
    spell_to_delimiter(scanner);
    if (!is_spelled(scanner, "fold-case") && !is_spelled(scanner, "no-fold-case"))
        reject_spelling(scanner, "unknown directive #!",
                        "; there are #!fold-case and #!no-fold-case");
    port_set_flag(scanner->port, PORT_FOLD_CASE, is_spelled(scanner, "fold-case"));
}

/* ---- Strings, and symbols between bars ------------------------------------------------------- */

static int hex_digit_value(int32_t character)
{
    if (is_decimal_digit(character))
        return character - '0';
    const int32_t lower = character | ('a' - 'A');
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* Stays at a value that is no character, rather than overflow. */
static uint32_t append_hex_digit(uint32_t number, int digit)
{
    return number >> 24 ? number : number << 4 | (uint32_t)digit;
}

static int32_t checked_code_point(const struct scanner *scanner, struct position position,
                                  uint32_t code_point)
{
    if (!is_scalar_value(code_point))
        raise_read_error(scanner, ERROR_READ, position,
                         "no character has this code: it must be at most 10FFFF, "
                         "and not from D800 to DFFF");
    return (int32_t)code_point;
}

/* The next character between quotes, where the text must not end. */
static int32_t peek_quoted(struct scanner *scanner, int32_t quote)
{
    const int32_t next = peek(scanner);
    if (UNLIKELY(next == END_OF_INPUT))
        raise_read_error(scanner, ERROR_INCOMPLETE, scanner->start,
                         "this %s is never closed: %c is missing",
                         quote == '"' ? "string" : "symbol", quote);
    return next;
}

static int32_t scan_hex_escape(struct scanner *scanner, int32_t quote, struct position backslash)
{
    uint32_t code_point = 0;
    size_t digits = 0;
    for (; hex_digit_value(peek_quoted(scanner, quote)) >= 0; digits++)
        code_point = append_hex_digit(code_point, hex_digit_value(advance(scanner)));
    if (digits == 0 || !accept(scanner, ';'))
        raise_read_error(scanner, ERROR_READ, backslash,
                         "\\x takes hexadecimal digits and a semicolon, as in \\x41;");
    return checked_code_point(scanner, backslash, code_point);
}

static bool accept_line_end(struct scanner *scanner)
{
    const bool had_return = accept(scanner, '\r');
    return accept(scanner, '\n') || had_return;
}

static void skip_spaces_and_tabs(struct scanner *scanner)
{
    while (peek(scanner) == ' ' || peek(scanner) == '\t')
        advance(scanner);
}

static void skip_line_continuation(struct scanner *scanner, int32_t quote,
                                   struct position backslash)
{
    skip_spaces_and_tabs(scanner);
    peek_quoted(scanner, quote);
    if (!accept_line_end(scanner))
        raise_read_error(scanner, ERROR_READ, backslash,
                         "a backslash before a space must be the last thing on its line");
    skip_spaces_and_tabs(scanner);
}

static void scan_escape(struct scanner *scanner, int32_t quote)
{
    const struct position backslash = here(scanner);
    advance(scanner);
    const int32_t letter = peek_quoted(scanner, quote);
    if (is_blank(letter)) {
        skip_line_continuation(scanner, quote, backslash);
        return;
    }
    advance(scanner);
    const int32_t character = letter == 'x' || letter == 'X'
                                  ? scan_hex_escape(scanner, quote, backslash)
                                  : escaped_character(letter);
    if (character == NO_CHARACTER) {
        uint8_t shown[LONGEST_UTF8 + 1] = {0};
        u8_uctomb(shown, (ucs4_t)letter, LONGEST_UTF8);
        raise_read_error(scanner, ERROR_READ, backslash,
                         "unknown escape \\%s; a backslash itself is written \\\\",
                         (const char *)shown);
    }
    spell(scanner, character);
}

static void spell_quoted(struct scanner *scanner, int32_t quote)
{
    for (int32_t next; (next = peek_quoted(scanner, quote)) != quote;) {
        if (next == '\\')
            scan_escape(scanner, quote);
        else if (next == '\r' && accept_line_end(scanner))
            spell(scanner, '\n');
        else
            spell(scanner, advance(scanner));
    }
    advance(scanner);
}

/* ---- Atoms ----------------------------------------------------------------------------------- */

static struct token make_token(const struct scanner *scanner, enum token_kind kind, value datum)
{
    return (struct token){.kind = kind, .datum = datum, .position = scanner->start};
}

static struct token make_atom(const struct scanner *scanner, value datum)
{
    return make_token(scanner, TOKEN_ATOM, datum);
}

static struct token spelled_symbol(const struct scanner *scanner)
{
    return make_atom(scanner, intern_utf8(scanner->vm, spelling(scanner), spelling_size(scanner)));
}

static struct token scan_symbol_or_number(struct scanner *scanner)
{
    spell_to_delimiter(scanner);
    const char *text = spelling(scanner);
    const size_t size = spelling_size(scanner);
    if (size == 1 && text[0] == '.')
        return make_token(scanner, TOKEN_DOT, FALSE);
    if (is_decimal_digit(text[0]) || text[0] == '+' || text[0] == '-' || text[0] == '.') {
        const value number = parse_number(scanner->vm, text, size, 10);
        if (number != FALSE)
            return make_atom(scanner, number);
        if (looks_like_number(text, size))
            reject_spelling(scanner, "", " is not a valid number");
    }
    fold_spelling_if_asked(scanner);
    return spelled_symbol(scanner);
}

struct number_attempt {
    const struct scanner *scanner;
    value number;
};

static void attempt_number(struct midden *vm, void *context)
{
    struct number_attempt *attempt = context;
    attempt->number =
        parse_number(vm, spelling(attempt->scanner), spelling_size(attempt->scanner), 10);
}

/* #e can ask for a number too large to hold, and that error needs a place too. */
static value spelled_prefixed_number(struct scanner *scanner)
{
    struct number_attempt attempt = {scanner, FALSE};
    const enum unwind outcome = try_call(scanner->vm, attempt_number, &attempt);
    if (outcome == UNWIND_ERROR)
        reject_spelling(scanner, "the exact number ", " is too large to hold");
    if (outcome != UNWIND_NONE)
        unwind(scanner->vm, outcome);
    if (attempt.number == FALSE)
        reject_spelling(scanner, "", " is not a valid number");
    return attempt.number;
}

/* Of a spelling like x41; NO_CHARACTER for any other. */
static int32_t spelled_code_point(const struct scanner *scanner)
{
    const char *text = spelling(scanner);
    if (text[0] != 'x' && text[0] != 'X')
        return NO_CHARACTER;
    uint32_t code_point = 0;
    for (size_t i = 1; i < spelling_size(scanner); i++) {
        const int digit = hex_digit_value((uint8_t)text[i]);
        if (digit < 0)
            return NO_CHARACTER;
        code_point = append_hex_digit(code_point, digit);
    }
    return checked_code_point(scanner, scanner->start, code_point);
}

static int32_t scan_character(struct scanner *scanner)
{
    const int32_t first = advance(scanner);
    if (first == END_OF_INPUT)
        raise_read_error(scanner, ERROR_INCOMPLETE, scanner->start, "a character must follow #\\");
    if (is_delimiter(first) || peek(scanner) == END_OF_INPUT || is_delimiter(peek(scanner)))
        return first;

    spell(scanner, first);
    spell_to_delimiter(scanner);
    fold_spelling_if_asked(scanner);
    int32_t character = named_character(spelling(scanner), spelling_size(scanner));
    if (character == NO_CHARACTER)
        character = spelled_code_point(scanner);
    if (character == NO_CHARACTER)
        reject_spelling(scanner, "unknown character name #\\",
                        first >= 'A' && first <= 'Z'
                            ? "; names are in lower case, unless #!fold-case comes first"
                            : "");
    return character;
}

static struct token scan_label(struct scanner *scanner)
{
    intptr_t number = 0;
    while (is_decimal_digit(peek(scanner))) {
        if (number >= FIXNUM_MAX / 10)
            raise_read_error(scanner, ERROR_READ, scanner->start, "this datum label is too long");
        number = 10 * number + (advance(scanner) - '0');
    }
    if (accept(scanner, '='))
        return make_token(scanner, TOKEN_LABEL, make_fixnum(number));
    if (accept(scanner, '#'))
        return make_token(scanner, TOKEN_REFERENCE, make_fixnum(number));
    raise_read_error(
        scanner, ERROR_READ, scanner->start,
        "a datum label is written #%td= where it is defined and #%td# where it is used", number,
        number);
}

static struct token scan_hash_word(struct scanner *scanner)
{
    spell(scanner, '#');
    spell_to_delimiter(scanner);
    if (is_spelled(scanner, "#t") || is_spelled(scanner, "#true"))
        return make_atom(scanner, TRUE);
    if (is_spelled(scanner, "#f") || is_spelled(scanner, "#false"))
        return make_atom(scanner, FALSE);
    if (is_spelled(scanner, "#u8")) {
        if (!accept(scanner, '('))
            reject_spelling(scanner, "a parenthesis must follow ", "");
        return make_token(scanner, TOKEN_BYTEVECTOR, make_character(')'));
    }
    if (is_spelled(scanner, "#lang"))
        reject_spelling(scanner, "a ",
                        " line is for Racket; midden runs R7RS Scheme, so remove the line");
    if (spelling_size(scanner) > 1 && strchr("bodxeiBODXEI", spelling(scanner)[1]))
        return make_atom(scanner, spelled_prefixed_number(scanner));
    reject_spelling(scanner, "unknown syntax ", "");
}

/* ---- Tokens ---------------------------------------------------------------------------------- */

static struct token scan_after_hash(struct scanner *scanner)
{
    if (accept(scanner, '('))
        return make_token(scanner, TOKEN_VECTOR, make_character(')'));
    if (accept(scanner, '['))
        return make_token(scanner, TOKEN_VECTOR, make_character(']'));
    if (accept(scanner, ';'))
        return make_token(scanner, TOKEN_DATUM_COMMENT, FALSE);
    if (accept(scanner, '\\'))
        return make_atom(scanner, make_character((uint32_t)scan_character(scanner)));
    return is_decimal_digit(peek(scanner)) ? scan_label(scanner) : scan_hash_word(scanner);
}

static struct token make_abbreviation(const struct scanner *scanner, const char *name)
{
    return make_token(scanner, TOKEN_ABBREVIATION, intern(scanner->vm, name));
}

static struct token scan_without_hash(struct scanner *scanner)
{
    const int32_t first = peek(scanner);
    if (first == END_OF_INPUT)
        return make_token(scanner, TOKEN_END, FALSE);
    if (!is_delimiter(first) && first != '\'' && first != '`' && first != ',')
        return scan_symbol_or_number(scanner);

    switch (advance(scanner)) {
    case '(':
        return make_token(scanner, TOKEN_LIST, make_character(')'));
    case '[':
        return make_token(scanner, TOKEN_LIST, make_character(']'));
    case '\'':
        return make_abbreviation(scanner, "quote");
    case '`':
        return make_abbreviation(scanner, "quasiquote");
    case ',':
        return make_abbreviation(scanner, accept(scanner, '@') ? "unquote-splicing" : "unquote");
    case '"':
        spell_quoted(scanner, '"');
        return make_atom(scanner,
                         decode_string(scanner->vm, spelling(scanner), spelling_size(scanner)));
    case '|':
        spell_quoted(scanner, '|');
        return spelled_symbol(scanner);
    default:
        return make_token(scanner, TOKEN_CLOSE, make_character((uint32_t)first));
    }
}

struct token next_token(struct scanner *scanner)
{
    for (;;) {
        skip_blanks_and_line_comments(scanner);
        scanner->start = here(scanner);
        forget_spelling(scanner);
        if (!accept(scanner, '#'))
            return scan_without_hash(scanner);
        if (accept(scanner, '|'))
            skip_block_comment(scanner);
        else if (accept(scanner, '!'))
            obey_directive(scanner);
        else
            return scan_after_hash(scanner);
    }
}
