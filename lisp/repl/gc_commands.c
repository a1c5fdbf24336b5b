/* lisp/repl/gc_commands.c: ,time, ,gc, ,heap and ,watch. */
#include "gc/events.h"
#include "lisp/cli/size.h"
#include "lisp/port/port.h"
#include "lisp/repl/commands.h"
#include "lisp/repl/results.h"
#include "lisp/vm/code.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

/* ---- ,time ----------------------------------------------------------------------------------- */

struct stopwatch {
    struct gc_mutator *heap;
    double longest_pause;
};

static void note_pause(const struct gc_event *event, void *context)
{
    struct stopwatch *stopwatch = context;
    if (gc_is_pause(event) && event->seconds > stopwatch->longest_pause)
        stopwatch->longest_pause = event->seconds;
}

static void stop_listening(void *context)
{
    const struct stopwatch *stopwatch = context;
    gc_remove_listener(stopwatch->heap, note_pause, context);
}

void time_forms(struct repl_state *state, struct text argument)
{
    struct midden *vm = state->console->vm;
    struct stopwatch stopwatch = {vm->heap, 0};
    if (gc_add_listener(vm->heap, note_pause, &stopwatch) != GC_OK)
        raise_out_of_memory(vm);
    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, stop_listening, &stopwatch);
    const struct gc_stats before = gc_read_stats(vm->heap);
    const double start = gc_heap_seconds(vm->heap);
    const value result = evaluate_text(vm, argument);
    const double seconds = gc_heap_seconds(vm->heap) - start;
    const struct gc_stats after = gc_read_stats(vm->heap);
    pop_cleanup(vm);

    show_result(state, result);
    console_end_line(state->console);
    const value port = state->console->output;
    const uint64_t collections = after.collections - before.collections;
    port_printf(vm, port, "%s, %s allocated, %" PRIu64 " collection%s",
                format_seconds(seconds).text,
                format_size(after.allocated_bytes - before.allocated_bytes).text, collections,
                collections == 1 ? "" : "s");
    if (stopwatch.longest_pause > 0)
        port_printf(vm, port, " in %s, longest pause %s",
                    format_seconds(after.gc_seconds - before.gc_seconds).text,
                    format_seconds(stopwatch.longest_pause).text);
    port_write_c(vm, port, "\n");
}

/* ---- ,gc and ,heap --------------------------------------------------------------------------- */

static value call_primitive(struct midden *vm, const char *name, value argument)
{
    return find_primitive(name)->function(vm, &argument, 1);
}

void list_or_switch_collector(struct repl_state *state, struct text argument)
{
    struct midden *vm = state->console->vm;
    const value port = state->console->output;
    if (argument.size > 0) {
        const value name = intern(vm, argument.bytes + (argument.bytes[0] == '\''));
        const value previous = call_primitive(vm, "gc-set-algorithm", name);
        port_printf(vm, port, "Switched from %s to %s.\n", symbol_name(previous),
                    gc_collector_name(gc_current_collector(vm->heap)));
        return;
    }
    for (size_t i = 0; i < gc_collector_count(); i++) {
        const struct gc_collector *collector = gc_collector_at(i);
        port_printf(vm, port, "%c %-13s %s\n",
                    collector == gc_current_collector(vm->heap) ? '*' : ' ',
                    gc_collector_name(collector), gc_collector_summary(collector));
    }
}

void show_heap(struct repl_state *state, __attribute__((unused)) struct text argument)
{
    call_primitive(state->console->vm, "gc-heap-map", state->console->output);
}

/* ---- ,watch ---------------------------------------------------------------------------------- */

/* A listener must not allocate in the heap, so this goes past the ports. */
static void print_event(const struct gc_event *event, __attribute__((unused)) void *context)
{
    const char *collector = gc_collector_name(event->collector);
    if (event->kind == GC_EVENT_DECISION)
        dprintf(STDERR_FILENO, "[auto] %s\n", event->reason);
    else if (event->kind == GC_EVENT_SWITCH)
        dprintf(STDERR_FILENO, "[gc %" PRIu64 "] switch from %s to %s, %s\n", event->number,
                gc_collector_name(event->from), collector, format_seconds(event->seconds).text);
    else if (gc_is_pause(event))
        dprintf(STDERR_FILENO, "[gc %" PRIu64 "] %s, %s (%s): %s -> %s of %s, %s\n", event->number,
                collector, gc_event_kind_name(event->kind), gc_cause_name(event->cause),
                format_size(event->before_bytes).text, format_size(event->after_bytes).text,
                format_size(event->heap_bytes).text, format_seconds(event->seconds).text);
}

void stop_watching(struct repl_state *state)
{
    if (state->is_watching)
        gc_remove_listener(state->console->vm->heap, print_event, NULL);
    state->is_watching = false;
}

void set_watching(struct repl_state *state, struct text argument)
{
    struct midden *vm = state->console->vm;
    const bool is_wanted =
        argument.size > 0 ? strcmp(argument.bytes, "on") == 0 : !state->is_watching;
    if (argument.size > 0 && !is_wanted && strcmp(argument.bytes, "off") != 0)
        raise_error(vm, NIL, ",watch takes on, off or nothing");
    stop_watching(state);
    if (is_wanted && gc_add_listener(vm->heap, print_event, NULL) != GC_OK)
        raise_out_of_memory(vm);
    state->is_watching = is_wanted;
    port_write_c(vm, state->console->output,
                 is_wanted ? "Watching the collections; ,watch again stops.\n" : "Not watching.\n");
}
