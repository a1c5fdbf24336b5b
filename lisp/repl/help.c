/* lisp/repl/help.c: ,help and ,apropos. */
#include "lisp/cli/manual.h"
#include "lisp/diagnostics/print_error.h"
#include "lisp/diagnostics/spelling.h"
#include "lisp/expand/environment.h"
#include "lisp/object/library.h"
#include "lisp/port/port.h"
#include "lisp/port/terminal.h"
#include "lisp/repl/commands.h"
#include "lisp/repl/names.h"
#include "lisp/vm/image.h"
#include "lisp/vm/trace.h"
#include "lisp/write/write.h"

#include <sys/param.h>

enum {
    VALUE_CHARACTERS = 60,
    WIDEST_TEXT = 100,
};

static void write_heading(struct midden *vm, value port, const char *text)
{
    port_write_c(vm, port, colour_on(port, COLOUR_BOLD));
    port_write_c(vm, port, text);
    port_write_c(vm, port, colour_on(port, COLOUR_PLAIN));
}

static void write_indented(struct midden *vm, value port, const char *text)
{
    const size_t columns = MIN(port_columns(port), WIDEST_TEXT);
    for (size_t column = columns; *text; text += *text == ' ') {
        const size_t size = strcspn(text, " ");
        if (column + size + 1 >= columns) {
            port_write_c(vm, port, "\n ");
            column = 1;
        }
        port_printf(vm, port, " %.*s", (int)size, text);
        column += size + 1;
        text += size;
    }
    port_write_c(vm, port, "\n");
}

static void describe_command(struct midden *vm, value port, const struct command *command)
{
    port_printf(vm, port, ",%s %-*s %s\n", command->name, 21 - (int)strlen(command->name),
                command->argument, command->summary);
}

/* The key of the built-in library that this binding comes from, or NULL if it is the user's. With
 * no binding yet, that of the library which would provide one. */
static const char *library_of(struct midden *vm, value name, value binding)
{
    if (is_global(binding) && as_global(binding)->origin != FALSE &&
        !global_is(binding, GLOBAL_DEFINED | GLOBAL_ASSIGNED))
        binding = as_global(binding)->origin;
    const char *provider = find_in_catalogue(vm, symbol_name(name));
    if (!provider || binding == FALSE)
        return provider;
    const char *exporter = NULL;
    for (value rest = loaded_image_libraries(vm); rest != NIL; rest = cdr(rest)) {
        const struct library *library = as_library(car(rest));
        if (!is_internal_library(library->key) &&
            table_ref(vm, library->exports, name) == binding &&
            (!exporter || symbol_is(library->key, provider)))
            exporter = symbol_name(library->key);
    }
    return exporter;
}

static void describe_procedure(struct midden *vm, value port, value procedure)
{
    port_write_c(vm, port, "a procedure");
    if (!is_entered_by(procedure, OP_ENTER) && !is_entered_by(procedure, OP_ENTER_REST))
        return;
    const struct arity arity = procedure_arity(procedure);
    port_printf(vm, port, " of %u%s argument%s", arity.minimum,
                arity.maximum == ANY_NUMBER ? " or more" : "", arity.maximum == 1 ? "" : "s");
    const struct position place = {position_at(as_procedure(procedure)->code, 0).position};
    if (is_user_position(place)) {
        port_write_c(vm, port, ", from ");
        write_position(vm, port, place);
    }
}

static void describe_own(struct midden *vm, value port, value name, value binding)
{
    write_heading(vm, port, symbol_name(name));
    port_write_c(vm, port, " is ");
    if (!is_global(binding))
        port_write_c(vm, port, "a macro");
    else if (is_procedure(as_global(binding)->content))
        describe_procedure(vm, port, as_global(binding)->content);
    else
        write_shortened(vm, port, as_global(binding)->content, STYLE_WRITE, VALUE_CHARACTERS);
    port_write_c(vm, port, "\n");
}

/* False if it means nothing. */
static bool describe_name(struct midden *vm, value port, const char *text, bool is_brief)
{
    const value name = intern(vm, text), binding = binding_in_use(vm, name);
    const char *library = library_of(vm, name, binding);
    struct manual_entry entry;
    if (!library || !find_manual_entry(text, library, &entry)) {
        if (binding != FALSE)
            describe_own(vm, port, name, binding);
        return binding != FALSE;
    }
    write_heading(vm, port, entry.signature);
    port_printf(vm, port, "  in (%s)", library);
    write_indented(vm, port, is_brief ? "" : entry.summary);
    return true;
}

static noreturn void refuse_unknown(struct midden *vm, const char *text)
{
    struct word_set names = {0};
    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, free_set, &names);
    gather_names(vm, "", true, &names);
    struct spelling spelling = {.word = text};
    for (size_t i = 0; i < names.count; i++)
        consider_spelling(&spelling, names.items[i]);
    if (spelling.nearest)
        raise_error(vm, NIL, "%.200s is unbound; did you mean %.200s?", text, spelling.nearest);
    raise_error(vm, NIL, "%.200s is unbound; ,apropos searches the names", text);
}

void show_help(struct repl_state *state, struct text argument)
{
    struct midden *vm = state->console->vm;
    const value port = state->console->output;
    const char *word = argument.bytes + (argument.bytes[0] == ',');
    bool is_known = argument.size > 0 && describe_name(vm, port, argument.bytes, false);
    for (const struct command *command = repl_commands; command->name; command++)
        if (!word[0] || strcmp(word, command->name) == 0) {
            describe_command(vm, port, command);
            is_known = true;
        }
    if (!is_known)
        refuse_unknown(vm, argument.bytes);
    if (!word[0])
        port_write_c(
            vm, port,
            "The start of a command will do. Tab completes, and Ctrl-R searches the history.\n");
}

void show_apropos(struct repl_state *state, struct text argument)
{
    struct midden *vm = state->console->vm;
    const bool is_quoted = argument.size > 1 && argument.bytes[0] == '"';
    const char *part =
        text_bytes(make_text(vm, argument.bytes + is_quoted, argument.size - (is_quoted ? 2 : 0)));
    struct word_set names = {0};
    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, free_set, &names);
    gather_names(vm, part, true, &names);
    tidy_set(&names);
    for (size_t i = 0; i < names.count; i++)
        describe_name(vm, state->console->output, names.items[i], true);
    if (names.count == 0)
        port_printf(vm, state->console->output, "No name contains %.200s.\n", part);
    pop_cleanup(vm);
}
