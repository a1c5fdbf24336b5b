/* gc/gc.h: a garbage-collected heap whose collector can be replaced while it is in use.
 *
 * This is all that a client includes. The C stack and registers are scanned conservatively, so
 * locals need no bookkeeping: whatever they point at or into stays alive and in place. The heap
 * and registered roots are scanned precisely, and what only they refer to may move.
 *
 * A client keeps three rules:
 *   initialise  Every word of a new object holds a valid word before the next allocation.
 *   barrier     A store into the heap goes through gc_store(). Only an initialising store may
 *               skip it, and only if the object is small and nothing was allocated since.
 *   roots       A reference outside the heap and the C stack is reported by a root function.
 *
 * It is forbidden, and cannot be detected:
 *   - to leave a function that the library has called by longjmp() or a C++ exception;
 *   - to use gc_store() on a slot outside the heap, such as a global or a local;
 *   - to collect on a coroutine whose stack is an array within the thread's own stack.
 *
 * No name here is one of the Boehm collector's, so a program can use both.
 */
#ifndef MIDDEN_GC_H
#define MIDDEN_GC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

/* ---- Words ------------------------------------------------------------------------------------
 *
 * The low four bits of a word say what it is:
 *   0001              a reference to a cell: two words and no header
 *   0101, 1001, 1101  a reference to an object with a header; the client chooses among the three
 *   1110              a header, found only as the first word of an object
 *   1010              reserved for the library
 *   all others        the client's immediates: integers, characters, aligned C pointers
 */
typedef uintptr_t gc_word;

enum {
    GC_GRANULE_SHIFT = 4,
    GC_GRANULE_SIZE = 1 << GC_GRANULE_SHIFT,
    GC_LARGE_OBJECT_BYTES = 16 * 1024,
    GC_TAG_MASK = 0xf,
    GC_TAG_CELL = 0x1,
    GC_TAG_OBJECT = 0x5,
    GC_TAG_HEADER = 0xe,
};

static inline bool gc_is_reference(gc_word word)
{
    return (word & 3) == 1;
}

static inline gc_word *gc_address_of(gc_word reference)
{
    return (gc_word *)(reference & ~(gc_word)GC_TAG_MASK);
}

/* ---- Headers ----------------------------------------------------------------------------------
 *
 * From the low end: 4 bits of tag, 4 of layout, 8 of type, 8 of flags and 40 of length. The type
 * and the flags are the client's, which may change the flags at any time.
 */
enum gc_layout {
    GC_LAYOUT_WORDS,     /* length words, all traced */
    GC_LAYOUT_BYTES,     /* length bytes, never traced */
    GC_LAYOUT_WEAK,      /* length words; those whose referent dies become GC_BROKEN */
    GC_LAYOUT_EPHEMERON, /* a key and a value; both become GC_BROKEN when the key dies */
};

/* An object of the last layout has length 2, or is a table of such entries. There, each key and its
 * value are followed by an immediate of the client's, such as a hash. */
enum {
    GC_EPHEMERON_ENTRY_WORDS = 3
};

enum {
    GC_HEADER_LAYOUT_SHIFT = 4,
    GC_HEADER_TYPE_SHIFT = 8,
    GC_HEADER_FLAGS_SHIFT = 16,
    GC_HEADER_LENGTH_SHIFT = 24,
};

#define GC_MAX_LENGTH (((size_t)1 << 40) - 1)

/* A weak reference is broken by whichever collection frees its object, and by the next full one at
 * the latest. Read it with gc_load_weak(), and write it with gc_store(). The share of a weak object
 * that holds this word does not make the heap grow, so it also suits a deleted entry. */
#define GC_BROKEN ((gc_word)0xf6)

/* Too great a length, such as a negative one, makes a header that allocation refuses. */
static inline gc_word gc_make_header(enum gc_layout layout, uint8_t type, size_t length)
{
    length = length < GC_MAX_LENGTH ? length : GC_MAX_LENGTH;
    return GC_TAG_HEADER | (gc_word)layout << GC_HEADER_LAYOUT_SHIFT |
           (gc_word)type << GC_HEADER_TYPE_SHIFT | (gc_word)length << GC_HEADER_LENGTH_SHIFT;
}

static inline enum gc_layout gc_header_layout(gc_word header)
{
    return (enum gc_layout)(header >> GC_HEADER_LAYOUT_SHIFT & 0xf);
}

static inline uint8_t gc_header_type(gc_word header)
{
    return (uint8_t)(header >> GC_HEADER_TYPE_SHIFT);
}

static inline size_t gc_header_length(gc_word header)
{
    return header >> GC_HEADER_LENGTH_SHIFT;
}

/* The bytes that an object with this header occupies. The padding is never read. */
static inline size_t gc_header_object_bytes(gc_word header)
{
    const size_t length = gc_header_length(header);
    const size_t payload =
        gc_header_layout(header) == GC_LAYOUT_BYTES ? length : length * sizeof(gc_word);
    return (sizeof(gc_word) + payload + GC_GRANULE_SIZE - 1) & ~(size_t)(GC_GRANULE_SIZE - 1);
}

/* ---- Heaps and mutators ---------------------------------------------------------------------- */

struct gc_heap;
struct gc_collector;

enum gc_status {
    GC_OK,
    GC_OUT_OF_MEMORY,
    GC_UNKNOWN_COLLECTOR,
    GC_UNKNOWN_OPTION,
    GC_BAD_VALUE,
    GC_BAD_CALLER, /* another thread or stack than the heap's, or a function that a pause has called
                    */
};

const char *gc_status_message(enum gc_status status);

struct gc_mutator;

/* A field left zero takes its default. */
struct gc_config {
    const struct gc_collector *collector; /* `auto` */
    const char *collector_name;           /* in its place; an unknown one is an error */
    size_t fixed_bytes;                   /* a heap of exactly this size, copy reserves included */
    size_t max_bytes;       /* else, the limit of growth: a quarter of the memory at hand */
    size_t stress_interval; /* collect at every Nth allocation */
    uint64_t shuffle_seed;  /* with `shuffle`: the seed that picks the collectors */
    bool shuffle;           /* switch to a random collector after every collection */
    bool verify;            /* verify around every collection and switch; see gc_on_violation() */
    /* Called by gc_create() before anything is allocated. If it fails, so does that. */
    enum gc_status (*on_start)(struct gc_mutator *mutator, void *context);
    void *start_context;
};

/* The part of a mutator that the inline paths need. */
struct gc_mutator {
    uintptr_t cursor; /* the allocation window is [cursor, limit) */
    uintptr_t limit;
    uintptr_t metadata; /* the byte for address A is at metadata + A / GC_GRANULE_SIZE */
    struct gc_heap *heap;
};

/* Makes a heap and its mutator, which belongs to the calling thread. */
enum gc_status gc_create(const struct gc_config *config, struct gc_mutator **mutator);
void gc_destroy(struct gc_mutator *mutator);

/* GC_OK if the caller could collect. It cannot on a coroutine's stack or a signal stack, where the
 * thread's own frames cannot be found. There, allocation returns NULL once it needs a collection.
 */
enum gc_status gc_check_caller(const struct gc_mutator *mutator);

/* ---- Allocation -------------------------------------------------------------------------------
 *
 * Allocation may collect. When even a full collection leaves no room it returns NULL and opens a
 * small reserve, so that the client can allocate while it recovers. The reserve closes again once
 * a collection finds room. A bad size, an object larger than the heap's limit and a bad caller (see
 * GC_BAD_CALLER) get NULL without either.
 */
enum {
    GC_METADATA_NEW_OBJECT = 0x01, /* the metadata byte of a new object's first granule */
    GC_METADATA_WATCHED = 0x80,
};

static inline uint8_t *gc_metadata_at(uintptr_t metadata, const void *address)
{
    return (uint8_t *)(metadata + ((uintptr_t)address >> GC_GRANULE_SHIFT));
}

/* For a client that keeps the cursor in a register: enters the object at `cursor` in the object
 * map. The client has checked the limit, and stores its cursor back before it calls the library. */
static inline gc_word *gc_claim(const struct gc_mutator *mutator, uintptr_t cursor)
{
    *gc_metadata_at(mutator->metadata, (void *)cursor) = GC_METADATA_NEW_OBJECT;
    return (gc_word *)cursor;
}

gc_word *gc_allocate_slowly(struct gc_mutator *mutator, size_t bytes);

/* Uninitialised memory for one object; `bytes` is a positive multiple of GC_GRANULE_SIZE. */
static inline gc_word *gc_allocate_bytes(struct gc_mutator *mutator, size_t bytes)
{
    const uintptr_t cursor = mutator->cursor;
    const bool is_small =
        bytes > 0 && bytes < GC_LARGE_OBJECT_BYTES && bytes % GC_GRANULE_SIZE == 0;
    if (__builtin_expect(!is_small || cursor + bytes > mutator->limit, 0))
        return gc_allocate_slowly(mutator, bytes);
    mutator->cursor = cursor + bytes;
    return gc_claim(mutator, cursor);
}

/* An object with this header and an uninitialised payload. */
static inline gc_word *gc_allocate(struct gc_mutator *mutator, gc_word header)
{
    gc_word *object = gc_allocate_bytes(mutator, gc_header_object_bytes(header));
    if (object)
        object[0] = header;
    return object;
}

/* A reference to a new cell, or 0. */
static inline gc_word gc_allocate_cell(struct gc_mutator *mutator, gc_word first, gc_word second)
{
    gc_word *cell = gc_allocate_bytes(mutator, GC_GRANULE_SIZE);
    if (!cell)
        return 0;
    cell[0] = first;
    cell[1] = second;
    return (gc_word)cell | GC_TAG_CELL;
}

/* ---- The write barrier ------------------------------------------------------------------------
 *
 * Its slot must lie in the heap. It never collects, and never looks at the allocation window.
 * Replacing one immediate by another needs no barrier, so a large object may be filled with
 * immediates directly when it is new.
 */
void gc_before_watched_store(struct gc_mutator *mutator, gc_word *slot);

/* Defining GC_NO_BARRIER, for the library and its client, compiles the check out. That is for
 * measuring its price: the collectors that need it are then unknown. */
#ifdef GC_NO_BARRIER
#define GC_HAS_BARRIER false
#else
#define GC_HAS_BARRIER true
#endif

static inline bool gc_is_watched(const struct gc_mutator *mutator, const gc_word *slot)
{
    return GC_HAS_BARRIER && *gc_metadata_at(mutator->metadata, slot) & GC_METADATA_WATCHED;
}

static inline void gc_store(struct gc_mutator *mutator, gc_word *slot, gc_word word)
{
    if (__builtin_expect(gc_is_watched(mutator, slot), 0))
        gc_before_watched_store(mutator, slot);
    *slot = word;
}

/* Reads a weak slot, or the key or value of an ephemeron. */
static inline gc_word gc_load_weak(const struct gc_mutator *mutator, const gc_word *slot)
{
    (void)mutator;
    return *slot;
}

/* The barrier for `count` slots of one object, which may be written directly from now until the
 * next allocation. */
void gc_before_bulk_store(struct gc_mutator *mutator, gc_word *slots, size_t count);

/* ---- Precise roots --------------------------------------------------------------------------- */

struct gc_visitor;

/* Reports a root and returns what it must hold from now on; any valid word may be passed. Until
 * the root function returns, the immediates in the payload of an object that a root referred to
 * can still be read at its former address. */
gc_word gc_visit(struct gc_visitor *visitor, gc_word root);

/* Calls gc_visit() once for each root. It may run more than once in a collection, always on the
 * mutator's thread, and must not allocate. */
typedef void gc_root_function(struct gc_visitor *visitor, void *context);

enum gc_status gc_add_roots(struct gc_mutator *mutator, gc_root_function *roots, void *context);
void gc_remove_roots(struct gc_mutator *mutator, gc_root_function *roots, void *context);

/* ---- Ambiguous roots outside the C stack ----------------------------------------------------- */

struct gc_scanner;

/* Has these words scanned like the C stack. They may hold anything, and are never changed. */
void gc_scan_ambiguously(struct gc_scanner *scanner, const gc_word *words, size_t count);

/* Calls gc_scan_ambiguously() for each range of such memory, under the rules of a root function. An
 * interpreter can so report its frames; the option `frames` asks it to. */
typedef void gc_scan_function(struct gc_scanner *scanner, void *context);

enum gc_status gc_add_scan_function(struct gc_mutator *mutator, gc_scan_function *scan,
                                    void *context);
void gc_remove_scan_function(struct gc_mutator *mutator, gc_scan_function *scan, void *context);

/* ---- Identity and finalisation --------------------------------------------------------------- */

/* A hash that stays the same when the object moves. It takes constant time, pins nothing and
 * never collects. */
uint64_t gc_identity_hash(struct gc_mutator *mutator, gc_word reference);

/* Once a collection finds `object` unreachable, it is kept and queued with `token`, which is
 * held strongly until then. Weak references to the object are broken only after it dies again.
 * The queue is in no particular order. */
enum gc_status gc_add_finalizer(struct gc_mutator *mutator, gc_word object, gc_word token);
bool gc_next_finalized(struct gc_mutator *mutator, gc_word *object, gc_word *token);

/* Clients that share a heap each take a queue of their own. The two functions above use queue 0,
 * and the Scheme interpreter uses the last. */
enum {
    GC_FINALIZER_QUEUES = 4
};

enum gc_status gc_add_finalizer_to(struct gc_mutator *mutator, size_t queue, gc_word object,
                                   gc_word token);
bool gc_next_finalized_from(struct gc_mutator *mutator, size_t queue, gc_word *object,
                            gc_word *token);

/* Withdraws each finalizer of the queue whose token `is_needless`. That function must not allocate.
 * The tokens are kept until the next full collection. */
void gc_cancel_finalizers(struct gc_mutator *mutator, size_t queue,
                          bool (*is_needless)(gc_word token, void *context), void *context);

/* ---- Collectors ------------------------------------------------------------------------------ */

enum gc_collection_kind {
    GC_ORDINARY, /* the kind that the collector would do next */
    GC_FULL,     /* leaves no unreachable object */
};

enum gc_status gc_collect(struct gc_mutator *mutator, enum gc_collection_kind kind);

size_t gc_collector_count(void);
const struct gc_collector *gc_collector_at(size_t index);
/* By either of its names, in any letter case; NULL if there is none. */
const struct gc_collector *gc_find_collector(const char *name);
const char *gc_collector_name(const struct gc_collector *collector);
const char *gc_collector_summary(const struct gc_collector *collector);
const struct gc_collector *gc_current_collector(const struct gc_mutator *mutator);
/* The same, unless that is `auto`: then the one that it has chosen for now. */
const struct gc_collector *gc_working_collector(const struct gc_mutator *mutator);

/* Hands the live heap to another collector. On failure the old one goes on. */
enum gc_status gc_switch_collector(struct gc_mutator *mutator,
                                   const struct gc_collector *collector);

/* ---- Options ----------------------------------------------------------------------------------
 *
 * An option keeps its value across switches.
 */
enum gc_option_type {
    GC_OPTION_INTEGER,
    GC_OPTION_BYTES,
    GC_OPTION_BOOLEAN, /* 0 or 1 */
    GC_OPTION_CHOICE,  /* an index into `choices` */
};

struct gc_option {
    const char *name;
    const char *summary;
    enum gc_option_type type;
    int64_t minimum, maximum;
    const char *const *choices; /* ends with NULL */
};

size_t gc_option_count(void);
const struct gc_option *gc_option_at(size_t index);
const struct gc_option *gc_find_option(const char *name);
int64_t gc_get_option(const struct gc_mutator *mutator, const struct gc_option *option);
enum gc_status gc_set_option(struct gc_mutator *mutator, const struct gc_option *option,
                             int64_t setting);

/* ---- Observation ----------------------------------------------------------------------------- */

/* What set the heap's limit. The system's bounds count only where they lowered it. */
enum gc_limit_cause {
    GC_LIMITED_BY_CONFIG,
    GC_LIMITED_BY_ADDRESS_SPACE,
    GC_LIMITED_BY_CONTAINER,
    GC_LIMITED_BY_DATA_SIZE,
    GC_LIMITED_BY_SYSTEM, /* it refused a larger mapping, for a reason of its own */
};

/* Counts are since the heap was made. */
struct gc_stats {
    uint64_t collections; /* full ones included */
    uint64_t full_collections;
    uint64_t switches;
    uint64_t allocated_bytes;
    uint64_t used_bytes;     /* kept by the latest collection, floating garbage included */
    uint64_t heap_bytes;     /* the heap's size now */
    uint64_t max_heap_bytes; /* the size that it cannot pass */
    uint64_t metadata_bytes; /* side tables and work lists, outside `heap_bytes` */
    uint64_t resident_bytes; /* the blocks that hold memory of the system, and the metadata */
    uint64_t moved_objects;
    uint64_t pinned_objects; /* by the latest collection */
    double gc_seconds;       /* switches included */
    double max_pause_seconds;
    double last_pause_seconds;
    enum gc_limit_cause limited_by;
};

struct gc_stats gc_read_stats(const struct gc_mutator *mutator);

/* Whether memory has run out so often in a row that nothing is held back for the next time. */
bool gc_reserve_is_spent(const struct gc_mutator *mutator);

/* After allocation has failed: whether the object would have fitted, had the collector been able to
 * move the small survivors together. */
bool gc_is_fragmented(const struct gc_mutator *mutator);

/* Calls `report` for each figure that the current collector keeps beside the common ones. */
typedef void gc_figure_function(const char *name, uint64_t figure, void *context);
void gc_each_collector_figure(const struct gc_mutator *mutator, gc_figure_function *report,
                              void *context);

/* Whether the object map has an object that starts at `address`. */
bool gc_is_object(const struct gc_mutator *mutator, const void *address);

struct gc_violation {
    const char *invariant; /* its name, as stated beside the data that it is about */
    const void *object;    /* NULL if it is about no object */
    const gc_word *slot;   /* NULL if it is about no slot */
    const char *detail;
};

typedef void gc_violation_function(const struct gc_violation *violation, void *context);

/* Checks the whole heap and returns the number of violations. `report` may be NULL; it must not
 * allocate. */
size_t gc_verify(struct gc_mutator *mutator, gc_violation_function *report, void *context);

/* Who hears of what `gc_config.verify` finds. By default it is written to standard error. */
void gc_on_violation(struct gc_mutator *mutator, gc_violation_function *report, void *context);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
