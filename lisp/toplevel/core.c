/* lisp/toplevel/core.c: (midden core), the library of all that is written in C. */
#include "lisp/toplevel/core.h"

#include "lisp/expand/expander.h"
#include "lisp/object/library.h"
#include "lisp/vm/code.h"
#include "lisp/vm/run.h"

static void define_procedure(struct midden *vm, value environment, value procedure)
{
    const value global = own_global(vm, environment, procedure_name(procedure));
    store(vm, &as_global(global)->content, procedure);
    mark_global(global, GLOBAL_DEFINED | GLOBAL_SETTLED);
}

/* These act on the frames themselves, so they are instructions. */
static void define_entry(struct midden *vm, value environment, const char *name, enum opcode entry)
{
    define_procedure(vm, environment,
                     make_procedure(vm, make_entry_code(vm, intern(vm, name), entry), 0));
}

void make_core_library(struct midden *vm)
{
    const value environment = make_environment(vm, ENVIRONMENT_BUILT_IN | ENVIRONMENT_SEALED);
    for (size_t i = 0; i < primitive_count(); i++)
        define_procedure(vm, environment, make_primitive_procedure(vm, primitive_at(i)));
    define_entry(vm, environment, "apply", OP_ENTER_APPLY);
    define_entry(vm, environment, "call-with-current-continuation", OP_ENTER_CAPTURE);
    for (enum special special = 0; special < SPECIAL_COUNT; special++)
        set_binding(vm, environment, intern(vm, special_names[special]),
                    make_macro(vm, MACRO_SPECIAL, make_fixnum(special),
                               (struct viewpoint){environment, make_fixnum(0)}));
    register_library(vm, intern(vm, INTERNAL), as_environment(environment)->bindings);

    const value hooks = vm->roots[ROOT_HOOKS] = make_vector(vm, HOOK_COUNT, FALSE);
    vector_set(vm, hooks, HOOK_CORE_ENVIRONMENT, environment);
    vector_set(vm, hooks, HOOK_CONTINUATION_CODE,
               make_entry_code(vm, intern(vm, "continuation"), OP_ENTER_CONTINUATION));
}
