/* lisp/toplevel/toplevel.c: making an interpreter, and giving it a program. */
#include "lisp/toplevel/toplevel.h"

#include "lisp/compile/known_calls.h"
#include "lisp/expand/program.h"
#include "lisp/port/port.h"
#include "lisp/read/read.h"
#include "lisp/toplevel/core.h"
#include "lisp/vm/image.h"
#include "lisp/vm/run.h"

static const char *const features[] = {
    "r7rs",   "exact-closed", "exact-complex", "ieee-float", "full-unicode",  "ratios",
    "posix",  "unix",         "gnu-linux",     "lp64",       "little-endian", "midden",
#if defined(__x86_64__)
    "x86-64",
#elif defined(__aarch64__)
    "aarch64",
#endif
};

static void populate(struct midden *vm, void *unused)
{
    (void)unused;
    for (size_t i = COUNT_OF(features); i > 0; i--)
        vm->roots[ROOT_FEATURES] = cons(vm, intern(vm, features[i - 1]), vm->roots[ROOT_FEATURES]);
    ports_initialise(vm);
    if (is_first_stage(vm))
        make_core_library(vm);
    else
        load_image_core(vm);
}

enum gc_status interpreter_create(const struct interpreter_config *config, struct midden **created)
{
    struct midden *vm;
    enum gc_status status = objects_create(&config->heap, &vm);
    if (status != GC_OK)
        return status;
    vm->image = config->image;
    vm->optimise = !config->no_optimisation;
    status = machine_initialise(vm, config->max_stack_bytes);
    if (status == GC_OK && try_call(vm, populate, NULL) != UNWIND_NONE)
        status = GC_OUT_OF_MEMORY;
    if (status != GC_OK)
        interpreter_destroy(vm);
    else
        *created = vm;
    return status;
}

void interpreter_destroy(struct midden *vm)
{
    if (vm->ports)
        ports_destroy(vm);
    machine_destroy(vm);
    objects_destroy(vm);
}

void add_library_folder(struct midden *vm, const char *folder, enum path_end end)
{
    const value name = string_from_c(vm, folder);
    value *path = &vm->roots[ROOT_LIBRARY_PATH];
    if (end == PATH_FRONT)
        *path = cons(vm, name, *path);
    else
        *path = list_reverse(vm, cons(vm, name, list_reverse(vm, *path)));
}

value interaction_environment(struct midden *vm)
{
    if (vm->roots[ROOT_INTERACTION] == NIL)
        vm->roots[ROOT_INTERACTION] = make_environment(vm, ENVIRONMENT_OPEN);
    return vm->roots[ROOT_INTERACTION];
}

/* Reads and expands, in a frame of its own, so that no stale word keeps the forms alive. */
__attribute__((noinline)) static void start_program(struct midden *vm, struct program *program,
                                                    value name, value text, enum run_mode mode,
                                                    const struct spectator *spectator)
{
    const value positions = make_table(vm, string_length(text) / 8);
    const value forms = read_program(vm, text, register_source(vm, name, text), false, positions);
    const bool imports = mode != RUN_INTERACTIVELY && forms != NIL && is_pair(car(forms)) &&
                         symbol_is(car(car(forms)), "import");
    const value environment = imports ? make_environment(vm, 0) : interaction_environment(vm);
    if (mode == RUN_PROGRAM_THEN_INTERACT)
        vm->roots[ROOT_INTERACTION] = environment;

    open_program(vm, program, environment, positions);
    program->spectator = spectator;
    ON_CLEAN_STACK(
        expand_forms(program, forms, mode == RUN_PROGRAM ? EXPAND_ALL_FIRST : FORM_BY_FORM));
    program->expander.positions = FALSE;
    if (mode == RUN_PROGRAM && !can_evaluate_more(vm, environment))
        mark_environment(environment, ENVIRONMENT_SEALED);
}

static value run_text(struct midden *vm, value name, value text, enum run_mode mode,
                      const struct spectator *spectator)
{
    if (mode == RUN_INTERACTIVELY)
        mark_environment(interaction_environment(vm), ENVIRONMENT_OPEN | ENVIRONMENT_INTERACTIVE);
    struct program program;
    ON_CLEAN_STACK(start_program(vm, &program, name, text, mode, spectator));
    run_pending_steps(&program);
    close_program(&program);
    return program.result;
}

value run_source(struct midden *vm, value name, value text, enum run_mode mode)
{
    return run_text(vm, name, text, mode, NULL);
}

void run_before_spectator(struct midden *vm, value name, value text,
                          const struct spectator *spectator)
{
    run_text(vm, name, text, RUN_INTERACTIVELY, spectator);
}

void define_interactively(struct midden *vm, value name, value content)
{
    const value global = own_global(vm, interaction_environment(vm), name);
    as_global(global)->flags =
        make_fixnum(GLOBAL_ASSIGNED | (content == UNBOUND ? 0 : GLOBAL_DEFINED));
    store(vm, &as_global(global)->content, content);
}

static void wind_to(struct midden *vm, void *context)
{
    const value winds = *(const value *)context;
    vm->roots[ROOT_HANDLERS] = NIL;
    vm->results.count = 0;
    if (vm->roots[ROOT_WINDS] != winds)
        call_scheme(vm, hook(vm, HOOK_TRAVEL), list2(vm, winds, core_value(vm, "list")));
}

struct departure leave_extents(struct midden *vm, value winds)
{
    const value before = vm->roots[ROOT_WINDS];
    vm->who = NULL;
    const enum unwind ending = try_call(vm, wind_to, &winds);
    return (struct departure){ending, ending != UNWIND_NONE && vm->roots[ROOT_WINDS] != before};
}
