/* lisp/repl/commands.h: the REPL's commands, which start with a comma. */
#ifndef MIDDEN_REPL_COMMANDS_H
#define MIDDEN_REPL_COMMANDS_H

#include "lisp/repl/outline.h"
#include "lisp/repl/state.h"

/* The argument is trimmed, and ends with a NUL. A command may raise. */
typedef void command_function(struct repl_state *state, struct text argument);

/* What Tab offers after the command. */
enum argument_kind {
    TAKES_NOTHING,
    TAKES_CODE,
    TAKES_FILE,
    TAKES_COLLECTOR,
    TAKES_SWITCH,
};

struct command {
    const char *name;
    const char *argument; /* in brackets if it is optional */
    enum argument_kind takes;
    command_function *run;
    const char *summary;
};

/* Ends with an entry that has no name. */
extern const struct command repl_commands[];

/* The first whose name starts with the word, which has no comma; or NULL. */
const struct command *find_command(struct text word);

/* `text` starts with the comma. */
void run_repl_command(struct repl_state *state, struct text text);

/* help.c */
command_function show_help, show_apropos;
/* gc_commands.c */
command_function time_forms, list_or_switch_collector, show_heap, set_watching;
void stop_watching(struct repl_state *state);
/* expansion.c and disassembly.c */
command_function show_expansion, show_disassembly;
/* tracing.c */
command_function trace_procedures, untrace_procedures;

#endif
