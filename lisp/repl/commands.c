/* lisp/repl/commands.c: the table of commands, and the smallest of them. */
#include "lisp/repl/commands.h"

#include "lisp/diagnostics/backtrace.h"
#include "lisp/diagnostics/print_error.h"
#include "lisp/diagnostics/spelling.h"
#include "lisp/object/string.h"
#include "lisp/port/port.h"
#include "lisp/repl/results.h"
#include "lisp/write/write.h"

#include <ctype.h>
#include <stdlib.h>

static void evaluate_c(struct repl_state *state, const char *text)
{
    evaluate_and_show(state, (struct text){text, strlen(text)});
}

/* The quotes are optional, and without them ~/ is the home folder. */
static void load_file(struct repl_state *state, struct text name)
{
    struct midden *vm = state->console->vm;
    const value form = open_output_string(vm);
    port_write_c(vm, form, "(load ");
    if (name.bytes[0] == '"') {
        port_write_c(vm, form, name.bytes);
    } else {
        const char *home = strncmp(name.bytes, "~/", 2) == 0 ? getenv("HOME") : NULL;
        const value path = open_output_string(vm);
        port_write_c(vm, path, home ? home : "");
        port_write_c(vm, path, name.bytes + (home != NULL));
        write_value(vm, form, get_output_string(vm, path), STYLE_WRITE);
    }
    port_write_c(vm, form, ")");
    evaluate_c(state, string_to_c(vm, get_output_string(vm, form)));
}

static void show_backtrace(struct repl_state *state, __attribute__((unused)) struct text argument)
{
    struct midden *vm = state->console->vm;
    if (!is_user_position(innermost_user_place(vm->roots[ROOT_LAST_TRACE])))
        port_write_c(vm, state->console->output, "There is no backtrace.\n");
    else
        write_frames(vm, state->console->output, vm->roots[ROOT_LAST_TRACE]);
}

static void clear_results(struct repl_state *state, __attribute__((unused)) struct text argument)
{
    drop_results(state);
}

static void quit(struct repl_state *state, __attribute__((unused)) struct text argument)
{
    unwind(state->console->vm, UNWIND_EXIT);
}

const struct command repl_commands[] = {
    {"help", "[NAME]", TAKES_CODE, show_help, "describes a name, or lists the commands"},
    {"apropos", "TEXT", TAKES_CODE, show_apropos, "lists the names that contain TEXT"},
    {"time", "FORM", TAKES_CODE, time_forms,
     "gives its time, allocation, collections and longest pause"},
    {"expand", "FORM", TAKES_CODE, show_expansion, "shows it with all macros expanded"},
    {"disassemble", "PROCEDURE", TAKES_CODE, show_disassembly, "lists its instructions"},
    {"trace", "FORM | NAME...", TAKES_CODE, trace_procedures,
     "shows your calls in FORM, or those of NAME from now on"},
    {"untrace", "[NAME...]", TAKES_CODE, untrace_procedures, "stops tracing them, or all"},
    {"backtrace", "", TAKES_NOTHING, show_backtrace,
     "shows the calls behind the latest error or Ctrl-C"},
    {"load", "FILE", TAKES_FILE, load_file, "evaluates its forms"},
    {"clear", "", TAKES_NOTHING, clear_results, "drops the kept results $1, $2, ..."},
    {"gc", "[NAME]", TAKES_COLLECTOR, list_or_switch_collector,
     "lists the collectors, or switches to one"},
    {"heap", "", TAKES_NOTHING, show_heap, "draws the heap's blocks"},
    {"watch", "[on | off]", TAKES_SWITCH, set_watching, "prints a line at each collection"},
    {"quit", "", TAKES_NOTHING, quit, "leaves, as Ctrl-D does"},
    {NULL, NULL, TAKES_NOTHING, NULL, NULL},
};

const struct command *find_command(struct text word)
{
    for (const struct command *command = repl_commands; command->name; command++)
        if (strncmp(command->name, word.bytes, word.size) == 0)
            return command;
    return NULL;
}

static noreturn void refuse_unknown(struct midden *vm, struct text word)
{
    struct spelling spelling = {.word = text_bytes(make_text(vm, word.bytes, word.size))};
    for (const struct command *command = repl_commands; command->name; command++)
        consider_spelling(&spelling, command->name);
    if (spelling.nearest)
        raise_error(vm, NIL, "there is no command ,%.80s; did you mean ,%s?", spelling.word,
                    spelling.nearest);
    raise_error(vm, NIL, "there is no command ,%.80s; ,help lists them", spelling.word);
}

void run_repl_command(struct repl_state *state, struct text text)
{
    struct midden *vm = state->console->vm;
    size_t start = 1;
    while (start < text.size && !isspace((unsigned char)text.bytes[start]) &&
           text.bytes[start] != '(')
        start++;
    const struct text word = {text.bytes + 1, start - 1};
    const struct command *command = find_command(word);
    if (!command)
        refuse_unknown(vm, word);

    start = next_lexeme(text, start).start;
    while (text.size > start && isspace((unsigned char)text.bytes[text.size - 1]))
        text.size--;
    const size_t size = text.size - start;
    if (size > 0 ? command->takes == TAKES_NOTHING : isupper((unsigned char)command->argument[0]))
        raise_error(vm, NIL, ",%s takes %s", command->name,
                    size > 0 ? "no argument" : command->argument);
    command->run(state, (struct text){text_bytes(make_text(vm, text.bytes + start, size)), size});
}
