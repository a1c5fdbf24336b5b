#include "gc/trace/evacuate.h"

#include <sched.h>

#include "gc/heap/identity.h"

static void lock(const struct gc_evacuator *evacuator)
{
    if (evacuator->lock)
        pthread_mutex_lock(evacuator->lock);
}

static void unlock(const struct gc_evacuator *evacuator)
{
    if (evacuator->lock)
        pthread_mutex_unlock(evacuator->lock);
}

struct gc_evacuator gc_fork_evacuator(const struct gc_evacuator *first)
{
    return (struct gc_evacuator){.budget = first->budget,
                                 .find_room = first->find_room,
                                 .context = first->context,
                                 .lock = first->lock};
}

void gc_join_evacuator(struct gc_evacuator *first, const struct gc_evacuator *further)
{
    first->copied_bytes += further->copied_bytes;
    first->moved_objects += further->moved_objects;
}

bool gc_replace_window(struct gc_heap *heap, struct gc_evacuator *evacuator, size_t bytes)
{
    lock(evacuator);
    const struct gc_range room = evacuator->find_room ? evacuator->find_room(heap, evacuator, bytes)
                                                      : gc_take_copy_block(heap, evacuator);
    unlock(evacuator);
    if (room.start)
        evacuator->window = room;
    else
        evacuator->refused_bytes = bytes;
    return room.start;
}

/* The copy is entered in the map at once, or another thread could take its hash for a dead one. */
bool gc_carry_hash_to_window(struct gc_heap *heap, const struct gc_evacuator *evacuator,
                             const gc_word *object)
{
    lock(evacuator);
    const bool is_carried = gc_carry_hash(heap, object, (const gc_word *)evacuator->window.start);
    if (is_carried)
        gc_set_state(gc_metadata_of(&heap->space, evacuator->window.start), GC_START | GC_HASHED);
    unlock(evacuator);
    return is_carried;
}

/* The thread that copies may be waiting for this processor. */
void gc_await_forwarding(const gc_word *object)
{
    const size_t spins = 1000;
    for (size_t i = 0; !gc_is_forwarding_word(__atomic_load_n(object, __ATOMIC_ACQUIRE)); i++)
        if (i >= spins)
            sched_yield();
}

void gc_free_evacuated_blocks(struct gc_space *space, const bool *in_from_space)
{
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1)) {
        if (in_from_space[block])
            gc_release_block(space, block);
        else
            gc_erase_unmarked_in_block(space, block);
    }
}
