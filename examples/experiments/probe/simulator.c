/* The simulator is some thirty times slower than the machine, so it runs only where it counts. No
 * public function tells when a phase or a replay begins. So the probe is linked with --wrap for
 * gc_enter_phase() and gc_seconds_now(), which sends the library's calls of them here. */
#include "examples/experiments/probe/simulator.h"

#include <inttypes.h>
#include <stdio.h>

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#else /* Then simulate.sh finds no counts, and says so. */
#define CALLGRIND_START_INSTRUMENTATION (void)0
#define CALLGRIND_STOP_INSTRUMENTATION (void)0
#define CALLGRIND_TOGGLE_COLLECT (void)0
#define CALLGRIND_DUMP_STATS_AT(label) (void)(label)
#endif

static enum {
    NOTHING,
    PROGRAM,
    MARKING
} subject;

static bool is_simulating, is_counting;

static struct {
    const char *const *names;
    size_t count;
    bool has_begun; /* the first of them */
} stretches;

/* The simulator counts from the moment when it starts. */
static void start(void)
{
    if (!is_simulating) {
        CALLGRIND_START_INSTRUMENTATION;
        is_simulating = is_counting = true;
    }
}

static void set_counting(bool wanted)
{
    if (is_simulating && is_counting != wanted)
        CALLGRIND_TOGGLE_COLLECT;
    is_counting = wanted;
}

static void save_counts(const char *name, uint64_t bytes)
{
    char label[64];
    snprintf(label, sizeof label, "%s %" PRIu64, name, bytes);
    CALLGRIND_DUMP_STATS_AT(label);
    set_counting(true);
    CALLGRIND_STOP_INSTRUMENTATION;
    is_simulating = false;
}

void start_simulating(void)
{
    subject = PROGRAM;
    start();
}

void stop_simulating(const char *name, uint64_t bytes)
{
    subject = NOTHING;
    save_counts(name, bytes);
}

void simulate_all_marking(void)
{
    subject = MARKING;
}

void simulate_timed_stretches(const char *const *names, size_t count)
{
    stretches.names = names;
    stretches.count = count;
}

void tell_simulator_of_pause(const struct gc_event *pause)
{
    if (subject == MARKING)
        save_counts(gc_event_kind_name(pause->kind), pause->after_bytes);
    if (subject == PROGRAM)
        set_counting(true);
}

void real_enter_phase(struct gc_heap *heap, enum gc_phase phase) __asm__("__real_gc_enter_phase");
void note_phase(struct gc_heap *heap, enum gc_phase phase) __asm__("__wrap_gc_enter_phase");

void note_phase(struct gc_heap *heap, enum gc_phase phase)
{
    real_enter_phase(heap, phase);
    const bool counts = subject == MARKING && phase == GC_PHASE_MARK;
    if (counts)
        start();
    set_counting(counts);
}

double real_seconds_now(void) __asm__("__real_gc_seconds_now");
double note_clock(void) __asm__("__wrap_gc_seconds_now");

/* The clock is read at both ends of a stretch. */
double note_clock(void)
{
    if (stretches.count > 0) {
        const char *name = *stretches.names;
        if (name && stretches.has_begun)
            save_counts(name, 0);
        else if (name)
            start();
        stretches.names += stretches.has_begun;
        stretches.count -= stretches.has_begun;
        stretches.has_begun = !stretches.has_begun;
    }
    return real_seconds_now();
}
