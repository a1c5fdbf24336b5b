/* `midden compare`: plans the runs, and makes them in turn. */
#include "lisp/cli/options.h"
#include "lisp/cli/streams.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/clock.h"
#include "lisp/lab/commands.h"
#include "lisp/lab/json.h"
#include "lisp/lab/lab.h"
#include "lisp/lab/least_heap.h"
#include "lisp/lab/messages.h"
#include "lisp/lab/process.h"
#include "lisp/lab/results.h"

#include <errno.h>
#include <stdlib.h>

enum {
    /* How long piped input is awaited. Runs can also take it later; printed commands cannot. */
    RUN_PATIENCE_MS = 100,
    COMMANDS_PATIENCE_MS = 3000,
};

/* One collector in one heap. */
struct slot {
    struct trial trial;
    const char *heap_label;
    bool has_failed;
};

struct plan {
    struct slot *slots; /* from malloc */
    size_t count;
};

static bool has_heap(const struct plan *plan, uint64_t bytes)
{
    for (size_t i = 0; i < plan->count; i++)
        if (plan->slots[i].trial.heap == bytes)
            return true;
    return false;
}

static struct plan make_plan(const struct request *request, uint64_t least_heap)
{
    const struct words *const collectors = &request->collectors;
    struct plan plan = {need(calloc(request->heap_count * collectors->count, sizeof(struct slot))),
                        0};
    for (size_t i = 0; i < request->heap_count; i++) {
        const struct heap_choice *const heap = &request->heaps[i];
        const uint64_t bytes = heap->multiple > 0 && least_heap
                                   ? multiple_of_heap(least_heap, heap->multiple)
                                   : heap->bytes;
        if (has_heap(&plan, bytes))
            continue;
        for (size_t j = 0; j < collectors->count; j++)
            plan.slots[plan.count++] = (struct slot){
                {collectors->items[j], bytes, .timeout = request->timeout},
                .heap_label = bytes ? heap->label : "grow",
            };
    }
    return plan;
}

/* Every slot has its turn in each round, so that a change in the machine's speed touches all
 * alike. Each round starts one slot further on. */
static struct slot *slot_in_turn(const struct plan *plan, size_t turn)
{
    return &plan->slots[(turn + turn / plan->count) % plan->count];
}

/* Adds the run to the results and returns it; NULL if the user has asked to stop. */
static json_t *run_slot(struct runner *runner, const struct slot *slot, const char *name,
                        bool keeps_log, json_t *results)
{
    snprintf(runner->progress.task, sizeof runner->progress.task, "%s, %s, %s",
             slot->trial.collector, slot->heap_label, name);
    json_t *const run = run_trial(runner, &slot->trial, keeps_log);
    if (!run)
        return NULL;
    runner->progress.done++;
    set_text(run, "heap_label", slot->heap_label);
    set_text(run, "name", name);
    copy_member(run, results, "options");
    copy_member(results, run, "machine");
    copy_member(results, run, "midden");
    json_array_append_new(json_object_get(results, "runs"), run);
    return run;
}

/* Returns whether all were made. */
static bool make_timed_runs(struct runner *runner, const struct plan *plan, json_t *results)
{
    const struct request *const request = runner->request;
    for (size_t turn = 0; turn < request->runs * plan->count; turn++) {
        struct slot *const slot = slot_in_turn(plan, turn);
        const size_t round = turn / plan->count;
        if (slot->has_failed)
            continue;
        char name[32];
        snprintf(name, sizeof name, "run %zu", round + 1);
        const bool keeps_log = round == 0 && outputs_hold_logs(&request->outputs);
        const json_t *const run = run_slot(runner, slot, name, keeps_log, results);
        if (!run)
            return false;
        slot->has_failed = !has_finished(run);
        if (slot->has_failed)
            runner->progress.total -= request->runs - round - 1;
    }
    return true;
}

/* Maps take time to make, so they come from one more run of each collector, in the first heap in
 * which it finished. */
static void make_runs_with_maps(struct runner *runner, const struct plan *plan, json_t *results)
{
    const size_t collectors = runner->request->collectors.count;
    for (size_t first = 0; first < collectors; first++) {
        size_t i = first;
        while (i < plan->count && plan->slots[i].has_failed)
            i += collectors;
        if (i >= plan->count)
            continue;
        struct slot slot = plan->slots[i];
        slot.trial.with_maps = true;
        json_t *const run = run_slot(runner, &slot, "untimed, with maps", true, results);
        if (run)
            json_object_set_new(run, "timed", json_false());
    }
}

static int measure(struct runner *runner, const struct plan *plan, json_t *results)
{
    const struct request *const request = runner->request;
    const bool wants_maps = request->outputs.paths[OUTPUT_HTML];
    runner->progress = (struct progress){
        .total = request->runs * plan->count + (wants_maps ? request->collectors.count : 0),
        .start = monotonic_seconds(),
    };
    if (!make_timed_runs(runner, plan, results))
        json_object_set_new(results, "interrupted", json_true());
    else if (wants_maps)
        make_runs_with_maps(runner, plan, results);
    erase_progress();
    if (json_array_size(json_object_get(results, "runs")) > 0)
        return publish(results, &request->outputs);
    warn_user("interrupted before any timed run had ended; nothing was written");
    return STATUS_INTERRUPTED;
}

static int print_commands(const struct request *request, const struct plan *plan,
                          const char *input_file, const json_t *results)
{
    erase_progress();
    if (is_asked_to_stop())
        return STATUS_INTERRUPTED;
    const json_t *const remarks = json_object_get(results, "remarks");
    FOR_EACH (remark, remarks)
        warn_user("%s", json_string_value(remark));
    for (size_t turn = 0; turn < request->runs * plan->count; turn++) {
        if (ferror(standard_output()) || is_asked_to_stop())
            break;
        print_command(request, &slot_in_turn(plan, turn)->trial, turn / plan->count, input_file);
    }
    if ((fflush(standard_output()) == 0 && !ferror(standard_output())) || errno == EPIPE)
        return EXIT_SUCCESS;
    warn_user("standard output: %s", strerror(errno));
    return STATUS_ERROR;
}

static bool has_multiples(const struct request *request)
{
    for (size_t i = 0; i < request->heap_count; i++)
        if (request->heaps[i].multiple > 0)
            return true;
    return false;
}

static json_t *results_for(const struct request *request)
{
    json_t *const results = new_results(), *const options = json_from_words(request->options.items);
    if (request->max_heap)
        json_array_append_new(options, json_sprintf("--max-heap=%s", request->max_heap));
    set_text(results, "program", request->program ? request->program : "");
    json_object_set_new(results, "arguments", json_from_words(request->arguments));
    json_object_set_new(results, "options", options);
    if (request->timeout > 0)
        set_real(results, "timeout", request->timeout);
    return results;
}

int compare_command(char *const *words)
{
    prepare_json();
    struct request request = parse_compare(words);
    check_outputs(&request.outputs, (const char *const[]){request.program, NULL});
    struct runner runner = {
        &request,
        open_input(request.wants_commands ? COMMANDS_PATIENCE_MS : RUN_PATIENCE_MS),
        {.start = monotonic_seconds()},
    };
    char *const input_file =
        request.wants_commands ? prepare_for_commands(&request, &runner.input) : NULL;
    defer_stop_signals();

    json_t *const results = results_for(&request);
    const struct plan plan =
        make_plan(&request, has_multiples(&request) ? find_least_heap(&runner, results) : 0);
    const int status = input_file ? print_commands(&request, &plan, input_file, results)
                                  : measure(&runner, &plan, results);
    json_decref(results);
    free(plan.slots);
    free(input_file);
    free(runner.input.kept.data);
    free_request(&request);
    obey_stop_signal();
    return status;
}
