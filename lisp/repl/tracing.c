/* lisp/repl/tracing.c: ,trace and ,untrace, which put wrappers in global variables. */
#include "lisp/expand/environment.h"
#include "lisp/object/library.h"
#include "lisp/read/read.h"
#include "lisp/repl/commands.h"
#include "lisp/repl/names.h"
#include "lisp/repl/results.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/vm/image.h"
#include "lisp/vm/run.h"

static value content_at_prompt(struct midden *vm, value name)
{
    const value binding = binding_at_prompt(vm, name);
    return is_global(binding) ? as_global(binding)->content : FALSE;
}

/* A definition since the tracing began has replaced the wrapper. */
static bool is_in_place(struct midden *vm, value entry)
{
    return content_at_prompt(vm, car(entry)) == cddr(entry);
}

static void wrap(struct repl_state *state, value name)
{
    struct midden *vm = state->console->vm;
    for (value rest = state->traced; rest != NIL; rest = cdr(rest))
        if (car(car(rest)) == name && is_in_place(vm, car(rest)))
            return;
    const value exports = as_library(image_library(vm, intern(vm, "midden core trace")))->exports;
    const value traced = as_global(table_ref(vm, exports, intern(vm, "traced")))->content;
    const value original = content_at_prompt(vm, name);
    const value wrapper =
        call_scheme(vm, traced, list3(vm, name, original, state->console->output));
    state->traced = cons(vm, cons(vm, name, cons(vm, original, wrapper)), state->traced);
    define_interactively(vm, name, wrapper);
}

static void unwrap(struct midden *vm, value entry)
{
    if (is_in_place(vm, entry))
        define_interactively(vm, car(entry), cadr(entry));
}

static value own_procedure_names(struct midden *vm)
{
    const value environment = interaction_environment(vm);
    value names = NIL;
    for (struct table_entry entry = {0}; table_next(as_environment(environment)->bindings, &entry);)
        if (is_global(entry.item) && as_global(entry.item)->home == environment &&
            global_is(entry.item, GLOBAL_DEFINED) && is_procedure(as_global(entry.item)->content))
            names = cons(vm, entry.key, names);
    return names;
}

struct traced_run {
    struct repl_state *state;
    struct text forms;
};

static void run_traced(struct midden *vm, void *context)
{
    const struct traced_run *run = context;
    for (value rest = own_procedure_names(vm); rest != NIL; rest = cdr(rest))
        wrap(run->state, car(rest));
    evaluate_and_show(run->state, run->forms);
}

static void trace_forms(struct repl_state *state, struct text forms)
{
    struct midden *vm = state->console->vm;
    const value lasting = state->traced;
    const enum unwind ending = try_call(vm, run_traced, &(struct traced_run){state, forms});
    for (; state->traced != lasting; state->traced = cdr(state->traced))
        unwrap(vm, car(state->traced));
    if (ending != UNWIND_NONE)
        unwind(vm, ending);
}

static value read_names(struct midden *vm, struct text text)
{
    const value names = read_program(vm, string_from_c(vm, text.bytes), 0, false, FALSE);
    for (value rest = names; rest != NIL; rest = cdr(rest))
        if (!is_symbol(car(rest)) || !is_procedure(content_at_prompt(vm, car(rest))))
            raise_wrong_type(vm, "the name of a procedure", car(rest));
    return names;
}

void trace_procedures(struct repl_state *state, struct text argument)
{
    if (next_lexeme(argument, 0).kind == LEXEME_OPEN) {
        trace_forms(state, argument);
        return;
    }
    for (value rest = read_names(state->console->vm, argument); rest != NIL; rest = cdr(rest))
        wrap(state, car(rest));
}

void untrace_procedures(struct repl_state *state, struct text argument)
{
    struct midden *vm = state->console->vm;
    const value names = read_names(vm, argument);
    value kept = NIL;
    for (value rest = state->traced; rest != NIL; rest = cdr(rest)) {
        if (names == NIL || list_contains(names, car(car(rest))))
            unwrap(vm, car(rest));
        else
            kept = cons(vm, car(rest), kept);
    }
    state->traced = kept;
}
