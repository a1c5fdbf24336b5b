/* lisp/write/atom.c: numbers, characters, strings, symbols and opaque objects as text. */
#include "lisp/write/atom.h"

#include "lisp/number/number.h"
#include "lisp/object/hash_table.h"
#include "lisp/object/symbol.h"
#include "lisp/read/syntax.h"

#include <stdio.h>
#include <unistr.h>

enum {
    /* Even when the budget is nearly spent, an atom this short is written whole. */
    SHORT_ATOM = 32
};

/* How much of an atom of `size` may be written. */
static size_t allowance(const struct printer *printer, size_t size)
{
    const size_t most = printer->budget > SHORT_ATOM ? printer->budget : SHORT_ATOM;
    return size < most ? size : most;
}

static void print_bytes(struct printer *printer, const char *bytes, size_t size)
{
    spend(printer, size);
    port_put_bytes(printer->vm, printer->port, bytes, size);
}

void print_c(struct printer *printer, const char *text)
{
    print_bytes(printer, text, strlen(text));
}

static void print_utf8(struct printer *printer, const char *bytes, size_t size)
{
    size_t shown = allowance(printer, size);
    while (shown < size && is_continuation_byte((uint8_t)bytes[shown]))
        shown++;
    print_bytes(printer, bytes, shown);
    if (shown < size)
        print_c(printer, "...");
}

void print_integer(struct printer *printer, intptr_t n)
{
    char digits[sizeof "-9223372036854775808"];
    size_t first = sizeof digits;
    uintptr_t magnitude = n < 0 ? -(uintptr_t)n : (uintptr_t)n;
    do
        digits[--first] = (char)('0' + magnitude % 10);
    while ((magnitude /= 10) > 0);
    if (n < 0)
        digits[--first] = '-';
    print_bytes(printer, digits + first, sizeof digits - first);
}

/* ---- Text ------------------------------------------------------------------------------------ */

static void print_code_point(struct printer *printer, uint32_t character)
{
    char text[sizeof "xffffffff"];
    snprintf(text, sizeof text, "x%x", character);
    print_c(printer, text);
}

static void print_character_literal(struct printer *printer, uint32_t character)
{
    print_c(printer, "#\\");
    if (is_visible(character))
        print_character(printer, character);
    else if (character_name(character))
        print_c(printer, character_name(character));
    else
        print_code_point(printer, character);
}

static void print_escaped(struct printer *printer, uint32_t character, uint32_t quote)
{
    if (character == quote || character == '\\') {
        print_character(printer, '\\');
        print_character(printer, character);
    } else if ((character >= ' ' && character < DELETE_CHARACTER) || is_visible(character)) {
        print_character(printer, character);
    } else if (escape_letter(character) != NO_CHARACTER) {
        print_character(printer, '\\');
        print_character(printer, (uint32_t)escape_letter(character));
    } else {
        print_character(printer, '\\');
        print_code_point(printer, character);
        print_character(printer, ';');
    }
}

static void print_quoted(struct printer *printer, value string, uint32_t quote)
{
    const size_t shown = allowance(printer, string_length(string));
    print_character(printer, quote);
    for (size_t i = 0; i < shown; i++)
        print_escaped(printer, string_ref(string, i), quote);
    if (shown < string_length(string))
        print_c(printer, "...");
    print_character(printer, quote);
}

static void display_string(struct printer *printer, value string)
{
    const size_t shown = allowance(printer, string_length(string));
    spend(printer, shown);
    port_put_substring(printer->vm, printer->port, string, 0, shown);
    if (shown < string_length(string))
        print_c(printer, "...");
}

static bool may_stand_in_bare_symbol(uint32_t character)
{
    if (character >= FIRST_NON_ASCII)
        return is_visible(character) && !complaint_about(character);
    const uint32_t lower = character | ('a' - 'A');
    return (lower >= 'a' && lower <= 'z') || is_decimal_digit((int32_t)character) ||
           (character != '\0' && strchr("-!$%&*/:<=>?^_~+.@", (int)character));
}

/* What other readers may take for a number counts too: +5x, or +inf.0x. */
static bool starts_like_number(const char *name, size_t size)
{
    const size_t sign = name[0] == '+' || name[0] == '-';
    const size_t point = name[sign] == '.';
    if (is_decimal_digit(name[sign + point]))
        return true;
    return sign &&
           (strncasecmp(name + 1, "inf.0", strlen("inf.0")) == 0 ||
            strncasecmp(name + 1, "nan.0", strlen("nan.0")) == 0 || looks_like_number(name, size));
}

static bool needs_bars(value symbol)
{
    const char *name = symbol_name(symbol);
    const size_t size = symbol_name_size(symbol);
    /* The report does not allow 1+ and its like, but they are too well known to disguise. */
    if (size == 2 && name[0] == '1' && (name[1] == '+' || name[1] == '-'))
        return false;
    if (size == 0 || (size == 1 && name[0] == '.') || starts_like_number(name, size))
        return true;
    for (size_t at = 0; at < size;) {
        ucs4_t character;
        at += (size_t)u8_mbtouc(&character, (const uint8_t *)name + at, size - at);
        if (!may_stand_in_bare_symbol(character))
            return true;
    }
    return false;
}

static void print_symbol(struct printer *printer, value symbol)
{
    if (!printer->displays && needs_bars(symbol))
        print_quoted(printer, symbol_to_string(printer->vm, symbol), '|');
    else
        print_utf8(printer, symbol_name(symbol), symbol_name_size(symbol));
}

void print_name(struct printer *printer, value name)
{
    if (!is_symbol(name)) {
        print_character(printer, '?');
        return;
    }
    const char *text = symbol_name(name);
    const size_t size = symbol_name_size(name);
    const size_t bracket = size > 2 && text[0] == '<' && text[size - 1] == '>';
    print_utf8(printer, text + bracket, size - 2 * bracket);
}

/* ---- Other objects --------------------------------------------------------------------------- */

static void print_bytevector(struct printer *printer, value bytevector)
{
    print_c(printer, "#u8(");
    for (size_t i = 0; i < object_length(bytevector); i++) {
        if (i > 0)
            print_character(printer, ' ');
        if (printer->budget == 0) {
            print_c(printer, "...");
            break;
        }
        print_integer(printer, object_bytes(bytevector)[i]);
    }
    print_character(printer, ')');
}

static void print_procedure(struct printer *printer, value procedure)
{
    const value name = procedure_name(procedure);
    print_c(printer, "#<procedure");
    if (is_symbol(name)) {
        print_character(printer, ' ');
        print_utf8(printer, symbol_name(name), symbol_name_size(name));
    }
    print_character(printer, '>');
}

static void print_port(struct printer *printer, value port)
{
    print_c(printer, port_has(port, PORT_OPEN) ? "#<" : "#<closed ");
    print_c(printer, port_has(port, PORT_TEXTUAL) ? "textual " : "binary ");
    print_c(printer, port_has(port, PORT_INPUT) ? "input port" : "output port");
    if (!port_is_in_memory(port)) {
        print_character(printer, ' ');
        print_quoted(printer, as_port(port)->name, '"');
    }
    print_character(printer, '>');
}

static void print_hash_table(struct printer *printer, struct hash_table *table)
{
    const size_t size = hash_table_size(printer->vm, table);
    print_c(printer, table->weak == FALSE ? "#<hash-table " : "#<weak hash-table ");
    print_integer(printer, (intptr_t)size);
    print_c(printer, size == 1 ? " key>" : " keys>");
}

static const char *opaque_text(enum type type)
{
    static const char *const texts[TYPE_COUNT] = {
        [TYPE_TABLE] = "#<table>",
        [TYPE_BOX] = "#<box>",
        [TYPE_CODE] = "#<code>",
        [TYPE_FRAMES] = "#<frames>",
        [TYPE_GLOBAL] = "#<global>",
        [TYPE_MACRO] = "#<macro>",
        [TYPE_ENVIRONMENT] = "#<environment>",
        [TYPE_LIBRARY] = "#<library>",
        [TYPE_TEXT] = "#<text>",
        [TYPE_WEAK_VECTOR] = "#<weak-vector>",
    };
    return texts[type] ? texts[type] : "#<object>";
}

static void print_object(struct printer *printer, value object)
{
    switch (object_type(object)) {
    case TYPE_STRING:
        if (printer->displays)
            display_string(printer, object);
        else
            print_quoted(printer, object, '"');
        break;
    case TYPE_SYMBOL:
        print_symbol(printer, object);
        break;
    case TYPE_BYTEVECTOR:
        print_bytevector(printer, object);
        break;
    case TYPE_PORT:
        print_port(printer, object);
        break;
    case TYPE_HASH_TABLE:
        print_hash_table(printer, as_hash_table(object));
        break;
    case TYPE_WEAK_BOX:
        print_c(printer,
                weak_box_is_broken(printer->vm, object) ? "#<broken weak-box>" : "#<weak-box>");
        break;
    case TYPE_EPHEMERON:
        print_c(printer,
                ephemeron_is_broken(printer->vm, object) ? "#<broken ephemeron>" : "#<ephemeron>");
        break;
    case TYPE_RECORD_TYPE:
        print_c(printer, "#<record-type ");
        print_name(printer, as_record_type(object)->name);
        print_character(printer, '>');
        break;
    default:
        print_c(printer, opaque_text(object_type(object)));
    }
}

static const char *constant_text(value constant)
{
    switch (constant) {
    case FALSE:
        return "#f";
    case TRUE:
        return "#t";
    case NIL:
        return "()";
    case UNSPECIFIED:
        return "#<unspecified>";
    case END_OF_FILE:
        return "#<eof>";
    case UNBOUND:
        return "#<unbound>";
    case MULTIPLE_VALUES:
        return "#<multiple values>";
    case GC_BROKEN:
        return "#<broken>";
    default:
        return "#<object>";
    }
}

void print_atom(struct printer *printer, value v)
{
    if (is_fixnum(v)) {
        print_integer(printer, fixnum_value(v));
    } else if (is_number(v)) {
        const value text = number_to_text(printer->vm, v, 10);
        print_utf8(printer, text_bytes(text), text_size(text));
    } else if (has_tag(v, TAG_OBJECT)) {
        print_object(printer, v);
    } else if (is_character(v) && printer->displays) {
        print_character(printer, character_value(v));
    } else if (is_character(v)) {
        print_character_literal(printer, character_value(v));
    } else if (is_procedure(v)) {
        print_procedure(printer, v);
    } else {
        print_c(printer, constant_text(v));
    }
}
