/* lisp/embed/definitions.c: an embedder's variables and primitives. */
#include "lisp/embed/host.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/vm/code.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct host_primitive {
    struct primitive declaration;
    midden_primitive *function;
    void *context;
    struct host_primitive *next;
    char name[];
};

struct definition {
    const char *name;
    value content; /* or else: */
    struct arity arity;
    midden_primitive *function;
    void *context;
};

static void define(struct midden *vm, void *context)
{
    const struct definition *definition = context;
    define_interactively(vm, intern(vm, expect_text(vm, definition->name)),
                         expect_made(vm, definition->content));
}

enum midden_status midden_define(struct midden *scheme, const char *name, midden_value content)
{
    return enter_interpreter(scheme, define,
                             &(struct definition){.name = name, .content = content});
}

/* The VM has pointed `who` at the primitive's name, which leads to the rest of it. */
static value call_host(struct midden *vm, const value *args, size_t count)
{
    const struct host_primitive *primitive =
        (const void *)(vm->who - offsetof(struct host_primitive, name));
    const size_t earlier_failures = vm->host->failure_count;
    const value result = primitive->function(vm, args, count, primitive->context);
    const enum unwind pending = vm->host->pending;
    vm->host->pending = UNWIND_NONE;
    if (pending != UNWIND_NONE)
        unwind(vm, pending);
    if (result == MIDDEN_FAILED && vm->host->failure_count == earlier_failures)
        raise_error(vm, NIL, "returned MIDDEN_FAILED, though no call had failed");
    return expect_made(vm, result);
}

static void define_primitive(struct midden *vm, void *context)
{
    struct definition *definition = context;
    const size_t name_bytes = strlen(expect_text(vm, definition->name)) + 1;
    if (!definition->function || definition->arity.minimum > definition->arity.maximum)
        raise_error(vm, NIL, "the primitive %.200s needs a function, and `least` at most `most`",
                    definition->name);
    struct host_primitive *primitive = malloc(sizeof *primitive + name_bytes);
    if (!primitive)
        raise_out_of_memory(vm);
    *primitive = (struct host_primitive){
        .declaration = {call_host, primitive->name, "", definition->arity, ""},
        .function = definition->function,
        .context = definition->context,
        .next = vm->host->primitives,
    };
    memcpy(primitive->name, definition->name, name_bytes);
    vm->host->primitives = primitive;
    definition->content = make_primitive_procedure(vm, &primitive->declaration);
    define(vm, definition);
}

enum midden_status midden_define_primitive(struct midden *scheme, const char *name, uint32_t least,
                                           uint32_t most, midden_primitive *function, void *context)
{
    return enter_interpreter(scheme, define_primitive,
                             &(struct definition){name, FALSE, {least, most}, function, context});
}

void free_host_primitives(struct host *host)
{
    while (host->primitives) {
        struct host_primitive *first = host->primitives;
        host->primitives = first->next;
        free(first);
    }
}

static void raise_message(struct midden *vm, void *message)
{
    raise_error(vm, NIL, "%s", (const char *)message);
}

midden_value midden_fail(struct midden *scheme, const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    enter_interpreter(scheme, raise_message, message);
    return MIDDEN_FAILED;
}
