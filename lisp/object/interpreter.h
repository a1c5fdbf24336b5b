/* lisp/object/interpreter.h: the state of one interpreter. A process can hold several. */
#ifndef MIDDEN_OBJECT_INTERPRETER_H
#define MIDDEN_OBJECT_INTERPRETER_H

#include "lisp/object/value.h"

#include <signal.h>

enum root {
    ROOT_SYMBOLS,      /* the weak table of interned symbols */
    ROOT_SOURCES,      /* a vector of the source texts read so far; see source.h */
    ROOT_LIBRARIES,    /* a list of the libraries that are loaded or loading */
    ROOT_LIBRARY_PATH, /* a list of folder names */
    ROOT_FEATURES,     /* a list of symbols, for cond-expand */
    ROOT_COMMAND_LINE, /* a list of strings */
    ROOT_INTERACTION,  /* the environment of the REPL, once it is needed */
    ROOT_SEGMENTS,     /* the objects of the boot image that are loaded */
    ROOT_HOOKS,        /* a vector of the Scheme procedures that the VM calls */
    ROOT_INPUT_PORT,
    ROOT_OUTPUT_PORT,
    ROOT_ERROR_PORT,
    ROOT_HANDLERS,      /* the list of exception handlers in force */
    ROOT_WINDS,         /* the list of dynamic-wind extents, innermost first */
    ROOT_RAISED,        /* the object being raised */
    ROOT_TRACE,         /* where it was raised; see vm/trace.h */
    ROOT_LAST_TRACE,    /* of the latest error that was reported, or interrupt */
    ROOT_HOST_ERROR,    /* what an embedder's primitive raises if it fails */
    ROOT_HEAP_IS_FULL,  /* an error object made in advance */
    ROOT_OUT_OF_MEMORY, /* the error that was raised at the latest exhaustion */
    ROOT_COUNT,
};

/* A growable array outside the heap whose values are precise roots. */
struct value_stack {
    value *items;
    size_t count;
    size_t capacity;
};

/* The frames of one call from C into Scheme, as they stand while C code runs; see vm/stack.h. */
struct stack {
    const value *pc; /* NULL while the top frame is only a procedure and its arguments */
    value *fp;
    const value *call_site; /* while `pc` is NULL: the instruction that made the call, or NULL */
    size_t argument_count;  /* likewise */
    value *base, *end;
    value older_frames; /* those that have moved to the heap, or FALSE */
};

struct machine {
    value *volatile limit; /* a call checks the frame pointer against it; NULL asks for a pause */
    bool has_collected;    /* since the loop around the instructions last looked */
    struct stack stack;
    struct stack spare;   /* the memory of an earlier run, for the next */
    size_t largest_frame; /* in slots, of all the code that exists */
    size_t max_stack_bytes;
    uint64_t captures; /* of continuations, since start-up */
    uint64_t runs_started;
    struct run *run; /* the innermost */
    const struct gc_option *frames_option;
    const struct primitive **fallbacks; /* by opcode, found on first need */
};

struct midden {
    struct gc_mutator *heap;
    struct machine machine;
    const char *who; /* the primitive at work, which error messages start with */
    value roots[ROOT_COUNT];
    struct value_stack results; /* what MULTIPLE_VALUES stands for */
    struct value_stack work;    /* for walks over deep data; an error unwinds it */
    struct catcher *catcher;
    struct cleanup *cleanups;
    struct port_registry *ports;
    struct host *host; /* NULL unless midden_create() made it */
    const struct boot_image *image;
    struct expander *expander; /* the innermost one at work */
    size_t symbol_slots_used;
    uint64_t traces_at_guarding; /* see port/finalize.c */
    uint64_t serial;             /* numbers aliases and generated symbols */
    uintptr_t c_stack_limit;
    volatile sig_atomic_t interrupted;
    int exit_status; /* with UNWIND_EXIT */
    bool heap_is_fixed;
    bool is_short_of_memory; /* it ran out, and nobody has seen the heap recover since */
    bool is_explaining_exhaustion;
    bool optimise;
};

/* Makes the heap and the object layer, which is all that the reader, the writer and the numbers
 * need. toplevel.h makes a whole interpreter. */
enum gc_status objects_create(const struct gc_config *config, struct midden **created);
void objects_destroy(struct midden *vm);

/* The first stage reads the built-in libraries from source; later ones have the boot image. */
static inline bool is_first_stage(const struct midden *vm)
{
    return vm->image == NULL;
}

void value_stack_reserve(struct midden *vm, struct value_stack *stack, size_t capacity);

static inline void work_push(struct midden *vm, value v)
{
    if (UNLIKELY(vm->work.count == vm->work.capacity))
        value_stack_reserve(vm, &vm->work, vm->work.count + 1);
    vm->work.items[vm->work.count++] = v;
}

static inline value work_pop(struct midden *vm)
{
    ASSERT(vm->work.count > 0, "the work stack is not empty");
    return vm->work.items[--vm->work.count];
}

/* What a primitive returns to return `count` values. */
value return_values(struct midden *vm, const value *values, size_t count);

/* Asks the interpreter to stop what it is doing. Safe in a signal handler. */
static inline void request_interrupt(struct midden *vm)
{
    vm->interrupted = 1;
    vm->machine.limit = NULL;
}

#endif
