/* lisp/repl/results.c: keeping and showing values.
 *
 * The writer does the shortening, the cycles and the records. Its text is then broken into lines
 * by the editor's rules of indentation.
 */
#include "lisp/repl/results.h"

#include "lisp/expand/program.h"
#include "lisp/object/symbol.h"
#include "lisp/port/port.h"
#include "lisp/port/terminal.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/write/write.h"

#include <stdio.h>
#include <unistd.h>

enum {
    RESULT_CHARACTERS = 3000,
    /* In a longer text, short lists share lines as atoms do. */
    SPARSE_CHARACTERS = 1500,
    SHORT_LIST_BYTES = 24,
    TINY_LIST_BYTES = 8, /* these always do */
};

/* ---- Laying out ------------------------------------------------------------------------------ */

static struct text text_of(value port)
{
    return (struct text){port_output_bytes(port), port_output_size(port)};
}

struct item {
    size_t width; /* on one line, with the closers that follow it */
    bool fills;   /* it may share a line with its like */
};

static bool fits(struct text page, struct item item, size_t columns)
{
    return width_between(page, line_start(page, page.size), page.size) + item.width < columns;
}

static bool starts_new_line(struct text page, struct item previous, struct item item,
                            size_t columns)
{
    const struct outline outline = outline_of(page);
    const bool follows_field_name = page.bytes[page.size - 1] == ':';
    if (follows_field_name || indentation_after(page) > columns * 3 / 4)
        return false;
    item.width++;
    if (outline.depth > 0 && outline.items < items_beside_opener(page, outline))
        return !fits(page, item, columns) && item.fills;
    return !(previous.fills && item.fills && fits(page, item, columns));
}

static void lay_out(struct midden *vm, value page, struct text flat, size_t columns)
{
    struct item previous = {0};
    for (struct lexeme at = next_lexeme(flat, 0); at.kind; at = next_lexeme(flat, at.end)) {
        poll_interrupt(vm);
        const size_t found = end_of_datum(flat, at), end = found ? found : flat.size;
        size_t closed = end;
        while (closed < flat.size && strchr(")]", flat.bytes[closed]))
            closed++;
        const bool is_short =
            end - at.start <= (flat.size > SPARSE_CHARACTERS ? SHORT_LIST_BYTES : TINY_LIST_BYTES);
        const struct item item = {width_between(flat, at.start, closed),
                                  at.kind != LEXEME_CLOSE && flat.bytes[end - 1] != ':' &&
                                      (at.kind != LEXEME_OPEN || is_short)};
        if (at.start > 0 && flat.bytes[at.start - 1] == ' ') {
            if (starts_new_line(text_of(page), previous, item, columns))
                port_printf(vm, page, "\n%*s", (int)indentation_after(text_of(page)), "");
            else
                port_put_byte(vm, page, ' ');
        }
        if (fits(text_of(page), item, columns))
            at.end = end;
        port_put_bytes(vm, page, flat.bytes + at.start, at.end - at.start);
        previous = item;
    }
}

/* While it is laid out, #<name ...> passes for a list: the writer has no other use for [ and ]. */
static void disguise_records(value port)
{
    char *bytes = (char *)port_buffer(port)->bytes;
    const struct text text = text_of(port);
    for (struct lexeme at = next_lexeme(text, 0); at.kind; at = next_lexeme(text, at.end)) {
        const char *opening = at.kind == LEXEME_ATOM && bytes[at.start] == '#'
                                  ? memchr(bytes + at.start, '<', at.end - at.start)
                                  : NULL;
        if (opening && opening[-1] == '#') {
            bytes[opening - bytes] = '[';
            at.end = (size_t)(opening - bytes) + 1;
        } else if (at.kind == LEXEME_ATOM && bytes[at.end - 1] == '>') {
            struct outline outer = outline_of(text_before(text, at.start));
            while (outer.depth > 0 && bytes[outer.opener.end - 1] == '[' &&
                   bytes[at.end - 1] == '>' && !strchr(" \\", bytes[at.end - 2])) {
                bytes[--at.end] = ']';
                outer = outline_of(text_before(text, outer.opener.start));
            }
        }
    }
}

static void reveal_records(value port)
{
    char *bytes = (char *)port_buffer(port)->bytes;
    const struct text text = text_of(port);
    for (struct lexeme at = next_lexeme(text, 0); at.kind; at = next_lexeme(text, at.end)) {
        if (at.kind == LEXEME_OPEN && bytes[at.end - 1] == '[')
            bytes[at.end - 1] = '<';
        if (at.kind == LEXEME_CLOSE && bytes[at.start] == ']')
            bytes[at.start] = '>';
    }
}

void write_laid_out(struct midden *vm, value port, const char *label, value v, size_t budget)
{
    const value flat = open_output_string(vm), page = open_output_string(vm);
    write_shortened(vm, flat, v, STYLE_WRITE, budget);
    port_write_c(vm, page, label);
    disguise_records(flat);
    lay_out(vm, page, text_of(flat), port_columns(port));
    reveal_records(page);
    port_printf(vm, port, "%s%s", port_is_mid_line(port) ? "\n" : "", colour_on(port, COLOUR_CYAN));
    port_put_bytes(vm, port, port_output_bytes(page), port_output_size(page));
    port_printf(vm, port, "%s\n", colour_on(port, COLOUR_PLAIN));
}

/* ---- Results --------------------------------------------------------------------------------- */

static void set_result(struct midden *vm, size_t number, value v)
{
    char name[32];
    snprintf(name, sizeof name, "$%zu", number);
    define_interactively(vm, intern(vm, name), v);
}

void show_result(struct repl_state *state, value result)
{
    const struct console *console = state->console;
    struct midden *vm = console->vm;
    const bool is_for_person = isatty(STDOUT_FILENO);
    const size_t count = result == MULTIPLE_VALUES ? vm->results.count : result != UNSPECIFIED;
    for (size_t i = 0; i < count; i++) {
        const value v = result == MULTIPLE_VALUES ? vm->results.items[i] : result;
        char label[32];
        snprintf(label, sizeof label, "$%zu = ", state->next_result);
        set_result(vm, state->next_result++, v);
        if (is_for_person)
            write_laid_out(vm, console->output, label, v, RESULT_CHARACTERS);
    }
    if (!is_for_person)
        console_write_result(console, result);
    vm->results.count = 0;
}

void drop_results(struct repl_state *state)
{
    for (; state->first_result < state->next_result; state->first_result++)
        set_result(state->console->vm, state->first_result, UNBOUND);
}

value evaluate_text(struct midden *vm, struct text text)
{
    return run_source(vm, string_from_c(vm, "<repl>"), string_from_utf8(vm, text.bytes, text.size),
                      RUN_INTERACTIVELY);
}

static void see_result(value result, void *state)
{
    show_result(state, result);
}

void evaluate_and_show(struct repl_state *state, struct text text)
{
    struct midden *vm = state->console->vm;
    run_before_spectator(vm, string_from_c(vm, "<repl>"),
                         string_from_utf8(vm, text.bytes, text.size),
                         &(struct spectator){see_result, state});
}
