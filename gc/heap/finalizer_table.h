/* gc/heap/finalizer_table.h: the objects whose death the client wants to hear of.
 *
 * An entry is *young* until a collection has found both its object and its token old. The young
 * ones are linked in lists, so that a minor collection need not look at the others. An entry is
 * known by its number, from 1, which changes only in gc_make_finalizers_old().
 */
#ifndef MIDDEN_GC_HEAP_FINALIZER_TABLE_H
#define MIDDEN_GC_HEAP_FINALIZER_TABLE_H

#include "gc/base/worklist.h"

typedef uint32_t gc_finalizer_number; /* 0 ends a list */

enum gc_finalizer_state {
    GC_VACANT,
    GC_WAITING, /* for its object to die */
    GC_QUEUED,
    GC_TAKEN, /* by the client, when it was old: a counting collector has yet to hear of that */
};

struct gc_finalizer {
    gc_word object, token;
    gc_finalizer_number next;
    uint8_t state; /* an enum gc_finalizer_state */
    uint8_t queue;
    bool is_old;
    bool is_cancelled; /* it is settled like any other, until a complete trace drops it */
};

struct gc_finalizers {
    struct gc_finalizer *entries;
    size_t count, capacity;
    struct gc_ledger *ledger;
    gc_finalizer_number vacant, taken, young_waiting; /* the old that wait are on no list */
    gc_finalizer_number young_queued[GC_FINALIZER_QUEUES], old_queued[GC_FINALIZER_QUEUES];

    size_t old_waiting_count;
    bool has_news; /* one was added since the latest trace */
    bool old_died; /* that trace queued an old one */
};

static inline struct gc_finalizer *gc_finalizer_at(const struct gc_finalizers *table,
                                                   gc_finalizer_number number)
{
    GC_ASSERT(number >= 1 && number <= table->count, "the entry exists");
    return &table->entries[number - 1];
}

/* False if there is no memory. */
bool gc_enter_finalizer(struct gc_finalizers *table, size_t queue, gc_word object, gc_word token);

/* It passes over the cancelled. False if the queue is empty. */
bool gc_take_finalized(struct gc_finalizers *table, size_t queue, gc_word *object, gc_word *token);

/* Gives an entry that is on no list a state and an age, and puts it on the list for those. */
void gc_file_finalizer(struct gc_finalizers *table, gc_finalizer_number number,
                       enum gc_finalizer_state state, bool is_old);

void gc_vacate_taken_finalizers(struct gc_finalizers *table);

/* Before a complete trace, which must then make the lists anew. */
void gc_drop_cancelled_finalizers(struct gc_finalizers *table);

/* These two also close the gaps in the table. */
void gc_make_finalizers_old(struct gc_finalizers *table);
void gc_make_finalizers_young(struct gc_finalizers *table);

void gc_free_finalizers(struct gc_finalizers *table);

#endif
