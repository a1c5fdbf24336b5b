/* lisp/vm/run.c: the loop around the instructions, and how errors raised in C reach handlers. */
#include "lisp/vm/run.h"

#include "lisp/vm/dispatch.h"
#include "lisp/vm/runaway.h"
#include "lisp/vm/trace.h"

#include <stdlib.h>

#define DEFAULT_MAX_STACK_BYTES ((size_t)1 << 30)

enum {
    BUILT_IN_FRAME_SLOTS = 512,
    BALLAST_PIECES = 24,
    BALLAST_PIECE_WORDS = 127,
};

static bool frames_are_ambiguous(const struct midden *vm)
{
    return gc_get_option(vm->heap, vm->machine.frames_option) != 0;
}

static void visit_machine(struct gc_visitor *visitor, void *context)
{
    struct midden *vm = context;
    struct machine *machine = &vm->machine;
    machine->has_collected = true;
    machine->limit = NULL;
    if (frames_are_ambiguous(vm))
        return;
    visit_stack(visitor, &machine->stack);
    for (struct run *run = machine->run; run; run = run->outer)
        visit_stack(visitor, &run->outer_stack);
}

static void scan_machine(struct gc_scanner *scanner, void *context)
{
    const struct midden *vm = context;
    if (!frames_are_ambiguous(vm))
        return;
    scan_stack(scanner, &vm->machine.stack);
    for (const struct run *run = vm->machine.run; run; run = run->outer)
        scan_stack(scanner, &run->outer_stack);
}

enum gc_status machine_initialise(struct midden *vm, size_t max_stack_bytes)
{
    struct machine *machine = &vm->machine;
    machine->max_stack_bytes = max_stack_bytes ? max_stack_bytes : DEFAULT_MAX_STACK_BYTES;
    machine->largest_frame = BUILT_IN_FRAME_SLOTS;
    machine->fallbacks = calloc(OPCODE_COUNT, sizeof(const struct primitive *));
    vm->c_stack_limit = assumed_c_stack_limit();
    machine->frames_option = gc_find_option("frames");
    const enum gc_status status =
        machine->fallbacks ? gc_add_roots(vm->heap, visit_machine, vm) : GC_OUT_OF_MEMORY;
    return status == GC_OK ? gc_add_scan_function(vm->heap, scan_machine, vm) : status;
}

void machine_destroy(struct midden *vm)
{
    gc_remove_roots(vm->heap, visit_machine, vm);
    gc_remove_scan_function(vm->heap, scan_machine, vm);
    free(vm->machine.spare.base);
    free(vm->machine.fallbacks);
}

/* After each collection the VM comes back here, so a stale word outlives at most one. */
static void execute(struct midden *vm, void *unused)
{
    (void)unused;
    const struct stack *stack = &vm->machine.stack;
    while (((instruction_handler *)stack->pc[0])(vm, stack->pc, stack->fp, vm->heap->cursor)) {
        if (UNLIKELY(vm->machine.has_collected)) {
            vm->machine.has_collected = false;
            erase_dead_frames();
        }
    }
}

/* Replaces the top frame by a call. */
static void start_call(struct midden *vm, value procedure, const value *arguments, size_t count)
{
    struct stack *stack = &vm->machine.stack;
    stack->fp[0] = procedure;
    memcpy(stack->fp + 1, arguments, count * sizeof *arguments);
    stack->argument_count = count;
    stack->call_site = NULL;
    stack->pc = as_code(as_procedure(procedure)->code)->words;
}

static void record_trace(struct midden *vm, void *unused)
{
    (void)unused;
    const value raised = vm->roots[ROOT_RAISED];
    value *kept = is_error_object(raised) ? &as_error_object(raised)->trace : NULL;
    vm->roots[ROOT_TRACE] = kept && *kept != NIL ? *kept : capture_trace(vm);
    if (kept)
        store(vm, kept, vm->roots[ROOT_TRACE]);
}

static void record_interruption(struct midden *vm, void *unused)
{
    (void)unused;
    vm->roots[ROOT_LAST_TRACE] = capture_trace(vm);
}

/* For what adds detail to an error: if there is no memory for that, the error goes on without. */
static void try_to_add_detail(struct midden *vm, void (*add)(struct midden *vm, void *context))
{
    const value raised = vm->roots[ROOT_RAISED];
    const value trace = vm->roots[ROOT_TRACE];
    if (try_call(vm, add, NULL) == UNWIND_NONE)
        return;
    vm->roots[ROOT_RAISED] = raised;
    vm->roots[ROOT_TRACE] = trace;
}

/* A raise from C never returns, so the handler's frame can take the place of the faulting one. If
 * memory is short, the other frames go too, which gives the handler room. */
static bool start_handler(struct midden *vm)
{
    const bool is_runaway = recursion_filled_heap(vm);
    try_to_add_detail(vm, record_trace);
    if (is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_MEMORY))
        replace_frames(vm, FALSE);
    if (is_runaway)
        try_to_add_detail(vm, blame_recursion);
    if (vm->roots[ROOT_HANDLERS] == NIL)
        return false;
    start_call(vm, hook(vm, HOOK_SIGNAL), &vm->roots[ROOT_RAISED], 1);
    return true;
}

/* With UNWIND_RESUME, ROOT_RAISED is (continuation . result). */
static bool resume_here(struct midden *vm)
{
    const value continuation = car(vm->roots[ROOT_RAISED]);
    const value result = cdr(vm->roots[ROOT_RAISED]);
    if (as_continuation(continuation)->run != vm->machine.run->number)
        return false;
    struct stack *stack = &vm->machine.stack;
    vm->roots[ROOT_RAISED] = NIL;
    replace_frames(vm, FALSE);
    make_stack_room(vm);
    reinstate(vm, continuation, result);
    stack->pc = unwrap_pointer(stack->fp[-1]);
    stack->fp[-1] = result;
    return true;
}

void reinstate(struct midden *vm, value continuation, value result)
{
    const struct continuation *target = as_continuation(continuation);
    if (UNLIKELY(target->run != vm->machine.run->number)) {
        for (const struct run *run = vm->machine.run; run; run = run->outer) {
            if (run->number == target->run) {
                vm->roots[ROOT_RAISED] = cons(vm, continuation, result);
                unwind(vm, UNWIND_RESUME);
            }
        }
    }
    vm->roots[ROOT_HANDLERS] = target->handlers;
    replace_frames(vm, target->frames);
}

/* If a form took the very last of the heap, the form that drops the data could not be compiled. */
static void take_ballast(struct midden *vm, void *context)
{
    struct run *run = context;
    for (int i = 0; i < BALLAST_PIECES; i++) {
        const value piece = make_vector(vm, BALLAST_PIECE_WORDS, FALSE);
        vector_set(vm, piece, 0, run->ballast);
        run->ballast = piece;
    }
}

/* Piece by piece, so that a stale word on the C stack cannot keep them all. */
static void drop_ballast(struct midden *vm, struct run *run)
{
    while (run->ballast != FALSE) {
        const value piece = run->ballast;
        run->ballast = vector_items(piece)[0];
        vector_set(vm, piece, 0, FALSE);
    }
}

static void end_run(void *context)
{
    struct midden *vm = context;
    drop_ballast(vm, vm->machine.run);
    close_stack(&vm->machine);
    vm->machine.stack = vm->machine.run->outer_stack;
    vm->machine.run = vm->machine.run->outer;
    reset_stack_limit(vm);
}

static void run_to_end(struct midden *vm)
{
    for (;;) {
        const enum unwind reason = try_call(vm, execute, NULL);
        if (reason == UNWIND_NONE)
            return;
        if (reason == UNWIND_INTERRUPT)
            try_to_add_detail(vm, record_interruption);
        if (reason == UNWIND_ERROR && !start_handler(vm))
            unwind(vm, UNWIND_UNCAUGHT);
        if (reason != UNWIND_ERROR && !(reason == UNWIND_RESUME && resume_here(vm)))
            unwind(vm, reason);
    }
}

value call_scheme(struct midden *vm, value procedure, value arguments)
{
    struct machine *machine = &vm->machine;
    check_c_stack(vm, NO_POSITION);
    struct run run = {.outer = machine->run,
                      .outer_stack = machine->stack,
                      .ballast = FALSE,
                      .number = make_fixnum((intptr_t)++machine->runs_started)};
    struct cleanup cleanup;
    if (!run.outer && gc_reserve_is_spent(vm->heap))
        (void)try_call(vm, take_ballast, &run);
    open_stack(vm);
    machine->run = &run;
    push_cleanup(vm, &cleanup, end_run, vm);

    const size_t count = (size_t)list_length(arguments);
    reserve_arguments(vm, count);
    start_call(vm, procedure, &arguments, 0);
    for (; arguments != NIL; arguments = cdr(arguments))
        machine->stack.fp[++machine->stack.argument_count] = car(arguments);
    run_to_end(vm);

    const value result = machine->stack.fp[0];
    pop_cleanup(vm);
    return result;
}
