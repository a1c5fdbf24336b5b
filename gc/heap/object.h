/* gc/heap/object.h: what an object's address tells: its size, its slots, and where it has gone. */
#ifndef MIDDEN_GC_HEAP_OBJECT_H
#define MIDDEN_GC_HEAP_OBJECT_H

#include "gc/base/arithmetic.h"
#include "gc/base/assert.h"
#include "gc/gc.h"

/* The first word of an object that has been copied: this tag on the copy's address. */
enum {
    GC_TAG_FORWARDED = 0xa
};

struct gc_slots {
    gc_word *first, *end;
};

static inline bool gc_is_header(gc_word word)
{
    return (word & GC_TAG_MASK) == GC_TAG_HEADER;
}

static inline bool gc_is_forwarding_word(gc_word word)
{
    return (word & GC_TAG_MASK) == GC_TAG_FORWARDED;
}

/* Another thread may be forwarding the object. The answer is then wrong, but harmless. */
static inline size_t gc_shared_object_bytes(gc_word reference)
{
    if ((reference & GC_TAG_MASK) == GC_TAG_CELL)
        return GC_GRANULE_SIZE;
    const gc_word first = __atomic_load_n(gc_address_of(reference), __ATOMIC_RELAXED);
    return gc_is_header(first) ? gc_header_object_bytes(first) : GC_GRANULE_SIZE;
}

static inline size_t gc_object_bytes(const gc_word *object)
{
    return gc_is_header(object[0]) ? gc_header_object_bytes(object[0]) : GC_GRANULE_SIZE;
}

static inline enum gc_layout gc_object_layout(const gc_word *object)
{
    return gc_is_header(object[0]) ? gc_header_layout(object[0]) : GC_LAYOUT_WORDS;
}

/* The words that may hold references, weak ones included. */
static inline struct gc_slots gc_object_slots(gc_word *object)
{
    const gc_word first = object[0];
    if (!gc_is_header(first))
        return (struct gc_slots){object, object + 2};
    const size_t count = gc_header_layout(first) == GC_LAYOUT_BYTES ? 0 : gc_header_length(first);
    return (struct gc_slots){object + 1, object + 1 + count};
}

/* For the commonest header, which one comparison tells: its words are all strong slots. */
static inline bool gc_is_plain_header(gc_word word)
{
    return (uint8_t)word == (GC_TAG_HEADER | GC_LAYOUT_WORDS << GC_HEADER_LAYOUT_SHIFT);
}

static inline struct gc_slots gc_slots_after_header(gc_word *object)
{
    return (struct gc_slots){object + 1, object + 1 + gc_header_length(object[0])};
}

/* The slots that the marking loop follows. */
static inline struct gc_slots gc_strong_slots(gc_word *object)
{
    return gc_object_layout(object) == GC_LAYOUT_WORDS ? gc_object_slots(object)
                                                       : (struct gc_slots){object, object};
}

/* The slots of an object that lie in a range, which may be none. */
static inline struct gc_slots gc_slots_within(gc_word *object, struct gc_range range)
{
    const struct gc_slots all = gc_object_slots(object);
    return (struct gc_slots){(gc_word *)gc_max((uintptr_t)all.first, range.start),
                             (gc_word *)gc_min((uintptr_t)all.end, range.end)};
}

/* A weak vector or an ephemeron, or a table of them. */
static inline bool gc_is_weak_object(const gc_word *object)
{
    return gc_is_header(object[0]) && gc_header_layout(object[0]) >= GC_LAYOUT_WEAK;
}

enum gc_slot_role {
    GC_KEY_SLOT, /* all the slots of a weak vector too */
    GC_VALUE_SLOT,
    GC_SPARE_SLOT,
};

static inline enum gc_slot_role gc_role_in_weak_object(const gc_word *object, const gc_word *slot)
{
    return gc_header_layout(object[0]) == GC_LAYOUT_WEAK
               ? GC_KEY_SLOT
               : (enum gc_slot_role)((size_t)(slot - object - 1) % GC_EPHEMERON_ENTRY_WORDS);
}

/* The slots from one key of a weak object to the next. */
static inline size_t gc_entry_words(const gc_word *object)
{
    return gc_header_layout(object[0]) == GC_LAYOUT_WEAK ? 1 : GC_EPHEMERON_ENTRY_WORDS;
}

static inline gc_word gc_reference_to(const gc_word *object)
{
    return (gc_word)object | (gc_is_header(object[0]) ? GC_TAG_OBJECT : GC_TAG_CELL);
}

/* The reference itself, or the same tag on the object's copy. */
static inline gc_word gc_follow_forwarding(gc_word reference)
{
    GC_ASSERT(gc_is_reference(reference), "only a reference leads to an object");
    const gc_word first = gc_address_of(reference)[0];
    if (!gc_is_forwarding_word(first))
        return reference;
    return (gc_word)gc_address_of(first) | (reference & GC_TAG_MASK);
}

#endif
