/* lisp/diagnostics/print_error.c: telling the user about an uncaught error.
 *
 *     sums.scm:2:8: car: expected a pair, got 5
 *         2 |   (+ 1 (car x)))
 *           |        ^
 *       in first-of, called at sums.scm:3:1
 */
#include "lisp/diagnostics/print_error.h"

#include "lisp/diagnostics/backtrace.h"
#include "lisp/diagnostics/hint.h"
#include "lisp/object/symbol.h"
#include "lisp/port/port.h"
#include "lisp/port/terminal.h"
#include "lisp/write/write.h"

#include <sys/param.h>
#include <uniwidth.h>

enum {
    MESSAGE_CHARACTERS = 4000,
    IRRITANT_CHARACTERS = 200,
    MOST_IRRITANTS = 12,
    EXCERPT_CHARACTERS = 120, /* of a longer line, only the part around the caret is shown */
    MOST_BACKTRACE_LINES = 10,
};

struct report {
    value port;
    value raised;
    value trace;
};

void write_position(struct midden *vm, value port, struct position position)
{
    port_write_string(vm, port, source_name(vm, position_source(position)));
    port_printf(vm, port, ":%zu:%zu", position_line(position), position_column(position));
}

/* ---- The message ----------------------------------------------------------------------------- */

struct shown_value {
    value port, v;
    enum write_style style;
};

static void write_shown_value(struct midden *vm, void *context)
{
    const struct shown_value *shown = context;
    write_shortened(vm, shown->port, shown->v, shown->style,
                    shown->style == STYLE_DISPLAY ? MESSAGE_CHARACTERS : IRRITANT_CHARACTERS);
}

/* Writing a value may need memory, which the rest of the report must not depend on. */
static void show_value(struct midden *vm, value port, value v, enum write_style style)
{
    struct shown_value shown = {port, v, style};
    if (try_call(vm, write_shown_value, &shown) != UNWIND_NONE)
        port_write_c(vm, port, "...");
}

static void write_message(struct midden *vm, value port, const struct error_object *error)
{
    value irritants = error->irritants;
    value message = error->message;

    /* Many programs call (error 'who "what" ...), or (error #f "what" ...). */
    if ((is_symbol(message) || message == FALSE) && is_pair(irritants) &&
        is_string(car(irritants))) {
        if (message != FALSE) {
            show_value(vm, port, message, STYLE_DISPLAY);
            port_write_c(vm, port, ": ");
        }
        message = car(irritants);
        irritants = cdr(irritants);
    }
    show_value(vm, port, message, is_string(message) ? STYLE_DISPLAY : STYLE_WRITE);
    for (int i = 0; i < MOST_IRRITANTS && is_pair(irritants); i++, irritants = cdr(irritants)) {
        port_write_c(vm, port, " ");
        show_value(vm, port, car(irritants), STYLE_WRITE);
    }
    if (is_pair(irritants))
        port_write_c(vm, port, " ...");
}

/* ---- The source line ------------------------------------------------------------------------- */

static size_t end_of_line(value text, size_t index)
{
    while (index < string_length(text) && string_ref(text, index) != '\n' &&
           string_ref(text, index) != '\r')
        index++;
    return index;
}

static size_t start_of_line(value text, size_t line)
{
    const size_t length = string_length(text);
    size_t index = 0;
    for (; line > 1 && index < length; line--) {
        index = end_of_line(text, index) + 1;
        if (index < length && string_ref(text, index - 1) == '\r' &&
            string_ref(text, index) == '\n')
            index++;
    }
    return MIN(index, length);
}

static uint32_t visible_character(value text, size_t index)
{
    const uint32_t character = string_ref(text, index);
    return character == '\t' || (character != 0 && uc_width(character, "UTF-8") >= 0) ? character
                                                                                      : ' ';
}

/* Blanks that are as wide on a terminal as the characters from `start` to `end`. */
static void put_blanks(struct midden *vm, value port, value text, size_t start, size_t end)
{
    for (size_t i = start; i < end; i++) {
        const uint32_t character = visible_character(text, i);
        if (character == '\t')
            port_put_byte(vm, port, '\t');
        for (int width = uc_width(character, "UTF-8"); width > 0; width--)
            port_put_byte(vm, port, ' ');
    }
}

static void write_excerpt(struct midden *vm, value port, struct position position)
{
    const value text = source_text(vm, position_source(position));
    const size_t line_start = start_of_line(text, position_line(position));
    const size_t line_end = end_of_line(text, line_start);
    const size_t caret = MIN(line_start + MAX(position_column(position), 1) - 1, line_end);
    const bool is_cut = caret - line_start >= EXCERPT_CHARACTERS;
    const size_t start = is_cut ? caret - EXCERPT_CHARACTERS / 2 : line_start;
    const size_t end = MIN(start + EXCERPT_CHARACTERS, line_end);
    int margin = 5;
    for (size_t line = position_line(position); line >= 100000; line /= 10)
        margin++;

    port_printf(vm, port, "%*zu | %s", margin, position_line(position), is_cut ? "..." : "");
    for (size_t i = start; i < end; i++)
        port_put_character(vm, port, visible_character(text, i));
    port_printf(vm, port, "%s\n%*s | %s", end < line_end ? "..." : "", margin, "",
                is_cut ? "   " : "");
    put_blanks(vm, port, text, start, caret);
    port_write_c(vm, port, "^\n");
}

/* ---- The backtrace --------------------------------------------------------------------------- */

static void write_callee(struct midden *vm, value port, value name)
{
    if (is_symbol(name))
        show_value(vm, port, name, STYLE_WRITE);
    else if (name == TRUE)
        port_write_c(vm, port, "the top level");
    else
        port_write_c(vm, port, name == FALSE ? "an anonymous procedure" : "a built-in procedure");
}

static void write_place(struct midden *vm, value port, const char *label, struct position place)
{
    if (is_user_position(place)) {
        port_write_c(vm, port, label);
        write_position(vm, port, place);
    }
}

static void write_rounds(struct midden *vm, value port, struct cycle cycle)
{
    if (cycle.rounds > 1)
        port_printf(vm, port, " (%zu times%s)", cycle.rounds, cycle.goes_on ? " or more" : "");
    port_write_c(vm, port, "\n");
}

static void write_calls(struct midden *vm, value port, value trace)
{
    struct backtrace backtrace;
    list_calls(vm, trace, &backtrace);
    size_t next = 0;
    for (size_t lines = 0; next < backtrace.count && lines < MOST_BACKTRACE_LINES;) {
        const struct cycle cycle = find_cycle(&backtrace, next);
        for (size_t i = next; i < next + cycle.period; i++, lines++) {
            port_write_c(vm, port, "  in ");
            write_callee(vm, port, backtrace.calls[i].name);
            write_place(vm, port, ", called at ", backtrace.calls[i].place);
            write_rounds(vm, port, cycle);
        }
        next = cycle.end;
    }
    if (next < backtrace.count || backtrace.is_cut_short)
        port_write_c(vm, port, "  ...\n");
}

void write_frames(struct midden *vm, value port, value trace)
{
    struct backtrace backtrace;
    list_frames(vm, trace, &backtrace);
    for (size_t next = 0; next < backtrace.count;) {
        const struct cycle cycle = find_cycle(&backtrace, next);
        for (size_t i = next; i < next + cycle.period; i++) {
            port_printf(vm, port, "#%zu ", i);
            write_callee(vm, port, backtrace.calls[i].name);
            write_place(vm, port, ", at ", backtrace.calls[i].place);
            write_rounds(vm, port, cycle);
            if (is_user_position(backtrace.calls[i].place))
                write_excerpt(vm, port, backtrace.calls[i].place);
        }
        next = cycle.end;
    }
    if (backtrace.is_cut_short)
        port_write_c(vm, port, "...\n");
}

/* ---- The whole report ------------------------------------------------------------------------ */

static void write_report(struct midden *vm, void *context)
{
    const struct report *report = context;
    const value port = report->port;
    const struct error_object *error =
        is_error_object(report->raised) ? as_error_object(report->raised) : NULL;
    const value trace = error && is_pair(error->trace) ? error->trace : report->trace;
    struct position place = {error ? error->position : NO_POSITION.packed};
    if (!is_user_position(place))
        place = innermost_user_place(trace);

    vm->roots[ROOT_LAST_TRACE] = trace;
    port_write_c(vm, port, colour_on(port, COLOUR_RED));
    if (is_user_position(place))
        write_position(vm, port, place);
    port_write_c(vm, port, is_user_position(place) ? ": " : "midden: ");
    if (error) {
        write_message(vm, port, error);
    } else {
        port_write_c(vm, port, "uncaught exception: ");
        show_value(vm, port, report->raised, STYLE_WRITE);
    }
    port_printf(vm, port, "%s\n", colour_on(port, COLOUR_PLAIN));
    if (is_user_position(place))
        write_excerpt(vm, port, place);
    if (error)
        write_hint(vm, port, error, place);
    write_calls(vm, port, trace);
}

void print_error(struct midden *vm, value port)
{
    struct report report = {port, vm->roots[ROOT_RAISED], vm->roots[ROOT_TRACE]};
    vm->who = NULL;
    /* If standard error cannot be written, there is nobody left to tell. */
    (void)try_call(vm, write_report, &report);
    vm->roots[ROOT_RAISED] = vm->roots[ROOT_TRACE] = NIL;
}
