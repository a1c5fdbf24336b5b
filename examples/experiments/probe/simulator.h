/* examples/experiments/probe/simulator.h: tells valgrind's cache simulator what to count. Outside
 * valgrind all of this does nothing. simulate.sh reads the counts. */
#ifndef MIDDEN_EXPERIMENTS_SIMULATOR_H
#define MIDDEN_EXPERIMENTS_SIMULATOR_H

#include "gc/events.h"

/* From empty caches. What pauses do is simulated too, but not counted. */
void start_simulating(void);

/* Saves the counts under a name, with the bytes that they are about. */
void stop_simulating(const char *name, uint64_t bytes);

/* From now on, simulates just the marking phase of each pause, and saves the counts under the kind
 * of the pause. */
void simulate_all_marking(void);

/* Simulates each of the next stretches that the library times, and saves its counts under the next
 * name. It skips those whose name is NULL. The names must last until then. */
void simulate_timed_stretches(const char *const *names, size_t count);

void tell_simulator_of_pause(const struct gc_event *pause);

#endif
