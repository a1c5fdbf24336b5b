/* lisp/command/main.c: the midden command: sets an interpreter up, runs what was asked, and ends.
 */
#include "lisp/cli/logs.h"
#include "lisp/cli/options.h"
#include "lisp/cli/streams.h"
#include "lisp/command/signals.h"
#include "lisp/command/summary.h"
#include "lisp/lab/lab.h"
#include "lisp/object/symbol.h"
#include "lisp/port/port.h"
#include "lisp/primitives/gc.h"
#include "lisp/repl/repl.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MOST_VIOLATIONS_SHOWN = 20
};

struct invocation {
    struct options options;
    struct console console;
    value program_text; /* FALSE until it is read */
    bool is_wrong_call;
    bool lacked_memory; /* the program ended for that reason */
    size_t violations;
};

/* A signal may look at them even after main() has returned. */
static struct logs logs;

/* ---- Setting up ------------------------------------------------------------------------------ */

/* Else the next file opened would become a standard stream. Each is opened the wrong way round, so
 * that using it still fails. */
static void occupy_closed_streams(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            (void)open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static void choose_input(struct options *options)
{
    if (options->program || options->has_expressions || options->interactive)
        return;
    if (isatty(STDIN_FILENO))
        options->interactive = true;
    else
        options->program = "-";
}

static void note_violation(const struct gc_violation *violation, void *context)
{
    struct invocation *invocation = context;
    if (++invocation->violations <= MOST_VIOLATIONS_SHOWN)
        fprintf(standard_error(), "midden: --gc-verify: %s\n", describe_violation(violation).text);
}

/* Before the first allocation, so that all of this holds for the collections of start-up too. */
static enum gc_status prepare_heap(struct gc_mutator *heap, void *context)
{
    struct invocation *invocation = context;
    const struct options *options = &invocation->options;
    if (set_gc_options(options, heap) != GC_OK)
        return GC_BAD_VALUE;
    gc_on_violation(heap, note_violation, invocation);
    return start_logs(&logs, options, heap);
}

static void set_command_line(struct midden *vm, const struct options *options)
{
    struct list_builder words = EMPTY_LIST_BUILDER;
    list_add(vm, &words, string_from_c(vm, options->program ? options->program : "midden"));
    for (char *const *argument = options->arguments; *argument; argument++)
        list_add(vm, &words, string_from_c(vm, *argument));
    vm->roots[ROOT_COMMAND_LINE] = words.first;
}

static void append_folder(struct midden *vm, const char *name, size_t size)
{
    add_library_folder(vm, text_bytes(make_text(vm, name, size)), PATH_BACK);
}

static void add_default_folders(struct midden *vm, const char *program)
{
    const char *slash = program ? strrchr(program, '/') : NULL;
    if (slash)
        append_folder(vm, program, slash == program ? 1 : (size_t)(slash - program));
    else
        add_library_folder(vm, ".", PATH_BACK);

    for (const char *path = getenv("MIDDEN_PATH"); path && *path; path += *path == ':') {
        const size_t size = strcspn(path, ":");
        if (size > 0)
            append_folder(vm, path, size);
        path += size;
    }
}

static void configure(struct midden *vm, void *context)
{
    struct invocation *invocation = context;
    const struct options *options = &invocation->options;
    set_command_line(vm, options);
    add_default_folders(vm, options->program);
    for (const struct step *step = options->steps; step < options->steps + options->step_count;
         step++) {
        if (step->kind == STEP_PREPEND_FOLDER || step->kind == STEP_APPEND_FOLDER)
            add_library_folder(vm, step->text,
                               step->kind == STEP_APPEND_FOLDER ? PATH_BACK : PATH_FRONT);
        if (step->kind == STEP_ADD_FEATURE &&
            !list_contains(vm->roots[ROOT_FEATURES], intern(vm, step->text)))
            vm->roots[ROOT_FEATURES] = cons(vm, intern(vm, step->text), vm->roots[ROOT_FEATURES]);
    }
}

/* ---- Running --------------------------------------------------------------------------------- */

static bool is_standard_input(const char *program)
{
    return strcmp(program, "-") == 0;
}

static const char *program_name(const char *program)
{
    return is_standard_input(program) ? "<stdin>" : program;
}

static void read_text(struct midden *vm, void *context)
{
    struct invocation *invocation = context;
    const char *program = invocation->options.program;
    invocation->program_text = is_standard_input(program)
                                   ? read_source_descriptor(vm, STDIN_FILENO, program_name(program))
                                   : read_source_file(vm, program);
}

static void read_program_text(struct midden *vm, struct invocation *invocation)
{
    const enum unwind ending = try_call(vm, read_text, invocation);
    if (ending == UNWIND_NONE)
        return;
    invocation->is_wrong_call =
        ending == UNWIND_ERROR && is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_FILE);
    unwind(vm, ending);
}

static void run_expression(struct midden *vm, const struct console *console,
                           const struct step *step)
{
    const value name = string_from_c(vm, step->kind == STEP_PRINT ? "<-p>" : "<-e>");
    const value result = run_source(vm, name, string_from_c(vm, step->text), RUN_INTERACTIVELY);
    if (step->kind == STEP_PRINT)
        console_write_result(console, result);
}

static void run_expressions_and_program(struct midden *vm, void *context)
{
    struct invocation *invocation = context;
    const struct options *options = &invocation->options;
    if (options->program)
        read_program_text(vm, invocation);
    for (size_t i = 0; i < options->step_count; i++)
        if (options->steps[i].kind == STEP_EVALUATE || options->steps[i].kind == STEP_PRINT)
            run_expression(vm, &invocation->console, &options->steps[i]);
    if (options->program)
        run_source(vm, string_from_c(vm, program_name(options->program)), invocation->program_text,
                   options->interactive ? RUN_PROGRAM_THEN_INTERACT : RUN_PROGRAM);
}

/* The report of an error lets go of it, so its kind is noted on the way there. */
static void run_and_note_exhaustion(struct midden *vm, void *context)
{
    struct invocation *invocation = context;
    const enum unwind ending = try_call(vm, run_expressions_and_program, invocation);
    if (ending == UNWIND_NONE)
        return;
    invocation->lacked_memory =
        ended_in_error(ending) && is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_MEMORY);
    unwind(vm, ending);
}

static enum unwind run(struct invocation *invocation)
{
    const struct console *console = &invocation->console;
    enum unwind ending = console_try(console, configure, invocation);
    if (ending != UNWIND_NONE)
        return ending;
    catch_interrupts(invocation->options.interactive);
    ending = ON_CLEAN_STACK(console_try(console, run_and_note_exhaustion, invocation));
    if (invocation->options.interactive && ending != UNWIND_EXIT && !invocation->is_wrong_call)
        ending = run_repl(console, ending);
    release_interrupts();
    return ending;
}

/* ---- Ending ---------------------------------------------------------------------------------- */

static int status_after(const struct invocation *invocation, enum unwind ending)
{
    if (invocation->is_wrong_call)
        return STATUS_WRONG_CALL;
    if (ending == UNWIND_INTERRUPT)
        return STATUS_INTERRUPTED;
    return ending == UNWIND_ERROR ? STATUS_ERROR : invocation->console.vm->exit_status;
}

static int finish(struct invocation *invocation, enum unwind ending)
{
    struct gc_mutator *heap = invocation->console.vm->heap;
    int status = status_after(invocation, ending);
    if (console_flush_ports(&invocation->console) == UNWIND_ERROR)
        status = STATUS_ERROR;
    if (invocation->options.gc_stats && !invocation->is_wrong_call)
        print_gc_summary(standard_error(), heap);
    if (invocation->options.interpreter.heap.verify)
        gc_verify(heap, note_violation, invocation);
    if (invocation->violations > 0) {
        fprintf(standard_error(), "midden: --gc-verify: %zu violations in all\n",
                invocation->violations);
        status = STATUS_ERROR;
    }
    return status;
}

static enum gc_outcome outcome_of(const struct invocation *invocation, enum unwind ending,
                                  int status)
{
    if (ending == UNWIND_ERROR && invocation->lacked_memory)
        return GC_OUTCOME_OUT_OF_MEMORY;
    if (ending == UNWIND_INTERRUPT)
        return GC_OUTCOME_INTERRUPTED;
    return status == EXIT_SUCCESS ? GC_OUTCOME_OK : GC_OUTCOME_ERROR;
}

static void explain_failed_start(const struct gc_config *heap, enum gc_status status)
{
    fprintf(standard_error(), "midden: cannot start: %s", gc_status_message(status));
    if (heap->fixed_bytes || heap->max_bytes)
        fprintf(standard_error(), "; try another size for %s",
                heap->fixed_bytes ? "--heap" : "--max-heap");
    fputc('\n', standard_error());
}

int main(int argc, char **argv)
{
    occupy_closed_streams();
    if (argc > 1 && (strcmp(argv[1], "compare") == 0 || strcmp(argv[1], "report") == 0)) {
        ignore_output_signals();
        return strcmp(argv[1], "compare") == 0 ? compare_command(argv + 2)
                                               : report_command(argv + 2);
    }
    struct invocation invocation = {.options = parse_options(argc, argv), .program_text = FALSE};
    choose_input(&invocation.options);
    ignore_output_signals();
    if (!open_log_files(&logs, &invocation.options)) {
        free(invocation.options.steps);
        return STATUS_WRONG_CALL;
    }
    catch_ending_signals(&logs);

    struct midden *vm;
    invocation.options.interpreter.image = &midden_boot_image;
    invocation.options.interpreter.heap.on_start = prepare_heap;
    invocation.options.interpreter.heap.start_context = &invocation;
    const enum gc_status created = interpreter_create(&invocation.options.interpreter, &vm);
    if (created != GC_OK) {
        explain_failed_start(&invocation.options.interpreter.heap, created);
        const bool lacks_memory = created == GC_OUT_OF_MEMORY;
        const int status = lacks_memory ? STATUS_ERROR : STATUS_WRONG_CALL;
        end_logs(&logs, lacks_memory ? GC_OUTCOME_OUT_OF_MEMORY : GC_OUTCOME_ERROR, status);
        free(invocation.options.steps);
        return status;
    }
    invocation.console = (struct console){vm, vm->roots[ROOT_INPUT_PORT],
                                          vm->roots[ROOT_OUTPUT_PORT], vm->roots[ROOT_ERROR_PORT]};
    share_logs(&logs, &invocation.console);
    flush_ports_at_signals(vm);

    const enum unwind ending = run(&invocation);
    const int status = finish(&invocation, ending);
    flush_ports_at_signals(NULL);
    interpreter_destroy(vm);
    end_logs(&logs, outcome_of(&invocation, ending, status), status);
    free(invocation.options.steps);
    /* A shell stops its script or loop only if the command died of the signal. */
    if (ending == UNWIND_INTERRUPT)
        die_of_signal(SIGINT);
    return status;
}
