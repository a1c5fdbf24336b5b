/* lisp/embed/host.c: making an embedded interpreter, entering it and running code. */
#include "lisp/embed/host.h"

#include "lisp/diagnostics/print_error.h"
#include "lisp/object/primitive.h"
#include "lisp/port/port.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/vm/run.h"

#include <stdlib.h>

_Static_assert(MIDDEN_FAILED == UNBOUND, "no program can make this value");

const char *midden_status_message(enum midden_status status)
{
    static const char *const messages[] = {
        [MIDDEN_OK] = "success",
        [MIDDEN_ERROR] = "an error was raised",
        [MIDDEN_EXITED] = "the program exited",
        [MIDDEN_INTERRUPTED] = "interrupted",
        [MIDDEN_ESCAPED] = "a continuation escaped",
        [MIDDEN_WRONG_THREAD] = "the interpreter belongs to another thread",
        [MIDDEN_NO_MEMORY] = "not enough memory",
        [MIDDEN_UNKNOWN_COLLECTOR] = "unknown collector",
        [MIDDEN_BAD_SIZE] = "the limit of the heap or the stack is too small",
        [MIDDEN_BAD_CALLER] = "called on a stack that is not the thread's own, or in a pause",
    };
    return (size_t)status < COUNT_OF(messages) ? messages[status] : "unknown status";
}

/* ---- Errors ---------------------------------------------------------------------------------- */

static void write_error(struct midden *vm, __attribute__((unused)) void *context)
{
    const value port = open_output_string(vm);
    print_error(vm, port);
    if (port_output_size(port) > 0)
        vm->host->error =
            strndup(port_output_bytes(port), port_output_size(port) - !port_is_mid_line(port));
}

static void note_error(struct midden *vm)
{
    struct host *host = vm->host;
    free(host->error);
    host->error = NULL;
    vm->roots[ROOT_HOST_ERROR] = vm->roots[ROOT_RAISED];
    (void)try_call(vm, write_error, NULL);
}

enum midden_status note_failure(struct host *host, enum midden_status status)
{
    host->failure = status;
    host->is_failure_past = false;
    host->failure_count++;
    return status;
}

const char *midden_error(const struct midden *scheme)
{
    const struct host *host = scheme->host;
    const enum midden_status failure = host->failure;
    if (failure == MIDDEN_OK || host->is_failure_past)
        return "";
    if (failure != MIDDEN_ERROR)
        return midden_status_message(failure);
    return host->error ? host->error : "midden: out of memory";
}

value expect_made(struct midden *vm, midden_value v)
{
    if (v != MIDDEN_FAILED)
        return v;
    const enum midden_status failure = vm->host->failure;
    if (failure == MIDDEN_OK)
        raise_error(vm, NIL, "MIDDEN_FAILED is no value");
    if (failure != MIDDEN_ERROR)
        raise_error(vm, NIL, "%s", midden_status_message(failure));
    vm->host->is_passing_on = true;
    raise_object(vm, vm->roots[ROOT_HOST_ERROR]);
}

const char *expect_text(struct midden *vm, const char *text)
{
    if (!text)
        raise_error(vm, NIL, "expected a C string, got NULL");
    return text;
}

/* ---- Entering -------------------------------------------------------------------------------- */

static enum midden_status status_of(enum unwind ending)
{
    static const enum midden_status statuses[] = {
        [UNWIND_NONE] = MIDDEN_OK,        [UNWIND_ERROR] = MIDDEN_ERROR,
        [UNWIND_UNCAUGHT] = MIDDEN_ERROR, [UNWIND_INTERRUPT] = MIDDEN_INTERRUPTED,
        [UNWIND_EXIT] = MIDDEN_EXITED,    [UNWIND_RESUME] = MIDDEN_ESCAPED,
    };
    return statuses[ending];
}

static bool is_refusal(enum midden_status status)
{
    return status == MIDDEN_WRONG_THREAD || status == MIDDEN_BAD_CALLER;
}

/* The handlers outside a primitive are hidden, so that it hears of an error first. */
enum midden_status enter_interpreter(struct midden *vm,
                                     void (*body)(struct midden *vm, void *context), void *context)
{
    struct host *host = vm->host;
    if (!pthread_equal(pthread_self(), host->owner))
        return note_failure(host, MIDDEN_WRONG_THREAD);
    if (gc_check_caller(vm->heap) != GC_OK)
        return note_failure(host, MIDDEN_BAD_CALLER);
    if (host->pending != UNWIND_NONE)
        return note_failure(host, status_of(host->pending));
    const value handlers = vm->roots[ROOT_HANDLERS], winds = vm->roots[ROOT_WINDS];
    const char *who = vm->who;
    vm->roots[ROOT_HANDLERS] = vm->roots[ROOT_TRACE] = NIL;
    host->is_passing_on = false;
    const enum unwind ending = try_call(vm, body, context);
    const bool is_passed_on = ending == UNWIND_ERROR && host->is_passing_on &&
                              vm->roots[ROOT_RAISED] == vm->roots[ROOT_HOST_ERROR];
    if (ended_in_error(ending) && !is_passed_on)
        note_error(vm);
    if (ended_in_error(ending) || ending == UNWIND_INTERRUPT)
        while (leave_extents(vm, winds).can_go_on)
            continue;
    vm->roots[ROOT_HANDLERS] = handlers;
    vm->who = vm->machine.run ? who : NULL;
    if (vm->machine.run && !ended_in_error(ending))
        host->pending = ending;
    return ending == UNWIND_NONE ? MIDDEN_OK : note_failure(host, status_of(ending));
}

/* ---- Running code ---------------------------------------------------------------------------- */

struct job {
    const char *source; /* or else: */
    value procedure;
    const value *arguments;
    size_t count;
    value result;
};

static void finish_job(struct midden *vm, struct job *job, value result)
{
    if (result == MULTIPLE_VALUES)
        result = vm->results.count > 0 ? vm->results.items[0] : UNSPECIFIED;
    vm->results.count = 0;
    if (!vm->machine.run)
        flush_all_ports(vm);
    job->result = result;
}

static void evaluate(struct midden *vm, void *context)
{
    struct job *job = context;
    const value text = string_from_c(vm, expect_text(vm, job->source));
    vm->who = NULL;
    finish_job(vm, job, run_source(vm, string_from_c(vm, "<eval>"), text, RUN_INTERACTIVELY));
}

static void call(struct midden *vm, void *context)
{
    struct job *job = context;
    expect_procedure(vm, expect_made(vm, job->procedure));
    const value arguments = list_from_host(vm, job->arguments, job->count);
    finish_job(vm, job, call_scheme(vm, job->procedure, arguments));
}

static void flush_ports(struct midden *vm, __attribute__((unused)) void *context)
{
    flush_all_ports(vm);
}

static enum midden_status run_job(struct midden *vm, void (*body)(struct midden *vm, void *context),
                                  struct job job, value *result)
{
    job.result = MIDDEN_FAILED;
    const enum midden_status status = enter_interpreter(vm, body, &job);
    if (status == MIDDEN_OK)
        vm->host->is_failure_past = true;
    else if (!is_refusal(status) && !vm->machine.run)
        (void)try_call(vm, flush_ports, NULL);
    if (result)
        *result = status == MIDDEN_EXITED ? make_fixnum(vm->exit_status) : job.result;
    return status;
}

enum midden_status midden_eval(struct midden *scheme, const char *source, midden_value *result)
{
    return run_job(scheme, evaluate, (struct job){.source = source}, result);
}

enum midden_status midden_call(struct midden *scheme, midden_value procedure,
                               const midden_value *arguments, size_t count, midden_value *result)
{
    return run_job(scheme, call,
                   (struct job){.procedure = procedure, .arguments = arguments, .count = count},
                   result);
}

void midden_interrupt(struct midden *scheme)
{
    request_interrupt(scheme);
}

/* ---- Making and destroying ------------------------------------------------------------------- */

static void configure(struct midden *vm, void *context)
{
    const struct midden_config *config = context;
    vm->roots[ROOT_COMMAND_LINE] = list1(vm, string_from_c(vm, "midden"));
    if (config->library_folder)
        add_library_folder(vm, config->library_folder, PATH_BACK);
}

static enum gc_status check_creator(struct gc_mutator *heap, __attribute__((unused)) void *context)
{
    return gc_check_caller(heap);
}

enum midden_status midden_create(const struct midden_config *config, struct midden **created)
{
    struct midden_config given = config ? *config : (struct midden_config){0};
    *created = NULL;
    if (given.max_stack_bytes && given.max_stack_bytes < LEAST_STACK_BYTES)
        return MIDDEN_BAD_SIZE;
    const struct interpreter_config settings = {
        .heap = {.collector_name = given.collector,
                 .max_bytes = given.max_heap_bytes,
                 .on_start = check_creator},
        .max_stack_bytes = given.max_stack_bytes,
        .image = &midden_boot_image,
    };
    struct midden *vm;
    const enum gc_status status = interpreter_create(&settings, &vm);
    if (status != GC_OK)
        return status == GC_UNKNOWN_COLLECTOR ? MIDDEN_UNKNOWN_COLLECTOR
               : status == GC_BAD_CALLER      ? MIDDEN_BAD_CALLER
               : status == GC_BAD_VALUE       ? MIDDEN_BAD_SIZE
                                              : MIDDEN_NO_MEMORY;
    vm->host = calloc(1, sizeof *vm->host);
    if (!vm->host || try_call(vm, configure, &given) != UNWIND_NONE) {
        midden_destroy(vm);
        return MIDDEN_NO_MEMORY;
    }
    vm->host->owner = pthread_self();
    *created = vm;
    return MIDDEN_OK;
}

void midden_destroy(struct midden *scheme)
{
    if (!scheme)
        return;
    struct host *host = scheme->host;
    interpreter_destroy(scheme);
    if (!host)
        return;
    free_host_primitives(host);
    free(host->error);
    free(host);
}

struct gc_mutator *midden_heap(struct midden *scheme)
{
    return scheme->heap;
}
