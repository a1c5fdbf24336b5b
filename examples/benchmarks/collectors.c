/* examples/benchmarks/collectors.c: what marking, threads, switches and the refinements cost.
 *
 *     collectors [--runs=N] [--megabytes=N] [SECTION...]
 *
 * Every figure is a ratio of times that were taken in turn, so that a drifting machine affects both
 * sides alike. docs/performance.md describes the sections.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "gc/gc.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MEGABYTE ((size_t)1 << 20)
#define NIL ((gc_word)0)

enum {
    MOST_SAMPLES = 256,
};

struct plan {
    size_t runs;
    size_t bytes; /* of the live tree; the other sizes follow from it */
};

static _Noreturn void fail(const char *complaint)
{
    (void)fprintf(stderr, "collectors: %s\n", complaint);
    exit(EXIT_FAILURE);
}

static void require(enum gc_status status)
{
    if (status != GC_OK)
        fail(gc_status_message(status));
}

static void *or_fail(void *memory)
{
    if (!memory)
        fail("out of memory");
    return memory;
}

/* ---- Times ----------------------------------------------------------------------------------- */

struct samples {
    double milliseconds[MOST_SAMPLES];
    size_t count;
};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

static void add_time_since(struct samples *samples, double start)
{
    if (samples->count < MOST_SAMPLES)
        samples->milliseconds[samples->count++] = now() - start;
}

static int compare_times(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

static double median(struct samples *samples)
{
    qsort(samples->milliseconds, samples->count, sizeof(double), compare_times);
    return samples->milliseconds[samples->count / 2];
}

static double mean(const struct samples *samples)
{
    double sum = 0;
    for (size_t i = 0; i < samples->count; i++)
        sum += samples->milliseconds[i];
    return sum / (double)samples->count;
}

/* ---- Heaps ----------------------------------------------------------------------------------- */

struct heap {
    struct gc_mutator *mutator;
    gc_word tree;
    size_t tree_cells;
    size_t gap_cells; /* of garbage, before each cell that make_tree() makes */
    gc_word young;
};

static void visit_roots(struct gc_visitor *visitor, void *context)
{
    struct heap *heap = context;
    heap->tree = gc_visit(visitor, heap->tree);
    heap->young = gc_visit(visitor, heap->young);
}

static void set_option(const struct heap *heap, const char *name, int64_t setting)
{
    require(gc_set_option(heap->mutator, gc_find_option(name), setting));
}

static const struct gc_collector *collector_named(const char *name)
{
    const struct gc_collector *collector = gc_find_collector(name);
    if (!collector)
        require(GC_UNKNOWN_COLLECTOR);
    return collector;
}

/* On one thread; a growing heap if `fixed_bytes` is 0. It is off the C stack, so that its roots
 * pin nothing. */
static struct heap *open_heap(const char *collector, size_t fixed_bytes)
{
    struct heap *heap = or_fail(calloc(1, sizeof *heap));
    const struct gc_config config = {.collector = collector_named(collector),
                                     .fixed_bytes = fixed_bytes};
    require(gc_create(&config, &heap->mutator));
    require(gc_add_roots(heap->mutator, visit_roots, heap));
    set_option(heap, "threads", 1);
    return heap;
}

static size_t count_cells(gc_word tree)
{
    if (tree == NIL)
        return 0;
    return 1 + count_cells(gc_address_of(tree)[0]) + count_cells(gc_address_of(tree)[1]);
}

static void close_heap(struct heap *heap)
{
    if (count_cells(heap->tree) != heap->tree_cells)
        fail("the tree was damaged");
    gc_destroy(heap->mutator);
    free(heap);
}

static gc_word cons(const struct heap *heap, gc_word first, gc_word second)
{
    const gc_word cell = gc_allocate_cell(heap->mutator, first, second);
    if (!cell)
        require(GC_OUT_OF_MEMORY);
    return cell;
}

/* Balanced, and laid out as a recursive program leaves it: children before their parent. */
static gc_word make_tree(const struct heap *heap, size_t cells)
{
    if (cells == 0)
        return NIL;
    const gc_word left = make_tree(heap, cells / 2);
    const gc_word right = make_tree(heap, (cells - 1) / 2);
    for (size_t i = 0; i < heap->gap_cells; i++)
        cons(heap, NIL, NIL);
    return cons(heap, left, right);
}

static struct heap *open_heap_with_tree(const char *collector, size_t bytes)
{
    struct heap *heap = open_heap(collector, 0);
    heap->tree_cells = bytes / GC_GRANULE_SIZE;
    heap->tree = make_tree(heap, heap->tree_cells);
    gc_collect(heap->mutator, GC_FULL);
    return heap;
}

static void shuffle(gc_word *cells, size_t count)
{
    unsigned short state[3] = {1, 2, 3};
    for (; count > 1; count--) {
        const size_t other = (size_t)(erand48(state) * (double)count);
        const gc_word last = cells[count - 1];
        cells[count - 1] = cells[other];
        cells[other] = last;
    }
}

/* The same shape as make_tree(), from cells that exist. */
static gc_word link_tree(const struct heap *heap, const gc_word *cells, size_t count)
{
    if (count == 0)
        return NIL;
    gc_word *slots = gc_address_of(cells[count - 1]);
    gc_store(heap->mutator, &slots[0], link_tree(heap, cells, count / 2));
    gc_store(heap->mutator, &slots[1], link_tree(heap, cells + count / 2, (count - 1) / 2));
    return cells[count - 1];
}

/* A tree whose cells lie in random order over `bytes`, each followed by `gap` bytes of garbage. */
static struct heap *open_shuffled_heap(const char *collector, size_t bytes, size_t gap)
{
    struct heap *heap = open_heap(collector, bytes + bytes / 4 + 4 * MEGABYTE);
    heap->tree_cells = bytes / (GC_GRANULE_SIZE + gap);
    gc_word *cells = or_fail(calloc(heap->tree_cells, sizeof *cells));
    for (size_t i = 0; i < heap->tree_cells; i++) {
        cells[i] = cons(heap, NIL, NIL);
        if (gap)
            or_fail(gc_allocate(heap->mutator,
                                gc_make_header(GC_LAYOUT_BYTES, 0, gap - sizeof(gc_word))));
    }
    if (gc_read_stats(heap->mutator).collections > 0)
        fail("a collection came before the cells had a root");
    shuffle(cells, heap->tree_cells);
    heap->tree = link_tree(heap, cells, heap->tree_cells);
    free(cells);
    return heap;
}

static void time_collection(const struct heap *heap, enum gc_collection_kind kind,
                            struct samples *samples)
{
    const double start = now();
    gc_collect(heap->mutator, kind);
    add_time_since(samples, start);
}

/* ---- mark: a full collection against the least that marking can cost ------------------------- */

struct extent {
    gc_word lowest, highest;
};

static void widen_to_tree(struct extent *extent, gc_word tree)
{
    if (tree == NIL)
        return;
    extent->lowest = tree < extent->lowest ? tree : extent->lowest;
    extent->highest = tree > extent->highest ? tree : extent->highest;
    widen_to_tree(extent, gc_address_of(tree)[0]);
    widen_to_tree(extent, gc_address_of(tree)[1]);
}

/* The limit: it knows that all objects are cells and that the stack cannot overflow. Of the two
 * children it follows the second first, which walks this tree in falling address order. */
__attribute__((noinline)) static void mark_barely(gc_word tree, uint8_t *marks, gc_word lowest)
{
    gc_word stack[128];
    size_t depth = 0;
    marks[(tree - lowest) >> GC_GRANULE_SHIFT] = 1;
    stack[depth++] = tree;
    while (depth > 0) {
        const gc_word *cell = gc_address_of(stack[--depth]);
        for (size_t i = 0; i < 2; i++) {
            const gc_word child = cell[i];
            if (gc_is_reference(child) && !marks[(child - lowest) >> GC_GRANULE_SHIFT]) {
                marks[(child - lowest) >> GC_GRANULE_SHIFT] = 1;
                stack[depth++] = child;
            }
        }
    }
}

static void measure_marking(const struct plan *plan)
{
    struct heap *heap = open_heap_with_tree("mark-sweep", plan->bytes);
    struct extent extent = {heap->tree, heap->tree};
    widen_to_tree(&extent, heap->tree);
    const size_t granules = (extent.highest - extent.lowest) / GC_GRANULE_SIZE + 1;
    uint8_t *marks = or_fail(calloc(granules, 1));
    struct samples bare = {0}, full = {0};
    for (size_t run = 0; run < 3 * plan->runs; run++) {
        explicit_bzero(marks, granules);
        const double start = now();
        mark_barely(heap->tree, marks, extent.lowest);
        add_time_since(&bare, start);
        time_collection(heap, GC_FULL, &full);
    }
    size_t marked = 0;
    for (size_t i = 0; i < granules; i++)
        marked += marks[i];
    if (marked != heap->tree_cells)
        fail("the bare loop missed cells");
    printf("A full mark-sweep collection over the bare marking loop\n"
           "  %.2f  (%.1f ms / %.1f ms)\n",
           median(&full) / median(&bare), median(&full), median(&bare));
    free(marks);
    close_heap(heap);
}

/* ---- threads --------------------------------------------------------------------------------- */

static void print_speed_up(const char *collector, struct samples *one, struct samples *two)
{
    printf("  %-14s%.2f  (%.1f ms / %.1f ms)\n", collector, median(one) / median(two), median(one),
           median(two));
}

static void measure_threads(const struct plan *plan)
{
    static const char *const collectors[] = {"mark-sweep", "immix", "sticky-immix", "rc-immix",
                                             "generational"};
    puts("A full collection on one thread over one on two");
    for (size_t i = 0; i < COUNT_OF(collectors); i++) {
        struct heap *heap = open_heap_with_tree(collectors[i], plan->bytes);
        struct samples one = {0}, two = {0};
        for (size_t run = 0; run < 3 * plan->runs; run++) {
            set_option(heap, "threads", 1);
            time_collection(heap, GC_FULL, &one);
            set_option(heap, "threads", 2);
            time_collection(heap, GC_FULL, &two);
        }
        print_speed_up(collectors[i], &one, &two);
        close_heap(heap);
    }
}

/* The whole tree is new. Under counting, the one before it dies in the same collection. */
static void time_replacement(struct heap *heap, int64_t threads, struct samples *samples)
{
    set_option(heap, "threads", threads);
    gc_collect(heap->mutator, GC_FULL);
    heap->tree = make_tree(heap, heap->tree_cells);
    time_collection(heap, GC_ORDINARY, samples);
}

static void measure_young_threads(const struct plan *plan)
{
    static const char *const collectors[] = {"sticky-immix", "gen-immix", "rc", "rc-immix",
                                             "generational"};
    puts("An ordinary collection of a new tree on one thread over one on two");
    for (size_t i = 0; i < COUNT_OF(collectors); i++) {
        struct heap *heap = open_heap(collectors[i], 8 * plan->bytes);
        heap->tree_cells = plan->bytes / GC_GRANULE_SIZE;
        set_option(heap, "young-size", 2 * (int64_t)plan->bytes);
        struct samples untimed = {0}, one = {0}, two = {0};
        for (size_t run = 0; run < 3; run++)
            time_replacement(heap, 2, &untimed);
        for (size_t run = 0; run < 3 * plan->runs; run++) {
            time_replacement(heap, 1, &one);
            time_replacement(heap, 2, &two);
        }
        print_speed_up(collectors[i], &one, &two);
        close_heap(heap);
    }
}

static void time_evacuation(size_t bytes, int64_t threads, struct samples *samples)
{
    struct heap *heap = open_heap("mark-sweep", 12 * bytes);
    heap->tree_cells = bytes / GC_GRANULE_SIZE;
    heap->gap_cells = 3;
    heap->tree = make_tree(heap, heap->tree_cells);
    heap->gap_cells = 0;
    heap->young = make_tree(heap, 2 * heap->tree_cells); /* has the system supply the pages */
    heap->young = NIL;
    require(gc_switch_collector(heap->mutator, collector_named("immix")));
    set_option(heap, "threads", threads);
    time_collection(heap, GC_FULL, samples);
    if (gc_read_stats(heap->mutator).moved_objects < heap->tree_cells / 2)
        fail("the tree was not evacuated");
    close_heap(heap);
}

static void measure_evacuating_threads(const struct plan *plan)
{
    puts("The evacuation of a sparse tree on one thread over that on two");
    struct samples one = {0}, two = {0};
    for (size_t run = 0; run < plan->runs; run++) {
        time_evacuation(plan->bytes, 1, &one);
        time_evacuation(plan->bytes, 2, &two);
    }
    print_speed_up("immix", &one, &two);
}

/* ---- switch ---------------------------------------------------------------------------------- */

static void time_switch(const struct heap *heap, size_t to, struct samples *samples)
{
    const double start = now();
    require(gc_switch_collector(heap->mutator, gc_collector_at(to)));
    add_time_since(samples, start);
}

/* `times` has a row for each collector that is left, and a column for each that takes over. */
static void time_every_switch(const struct heap *heap, struct samples *times, struct samples *full)
{
    const size_t count = gc_collector_count();
    for (size_t from = 0; from < count; from++) {
        require(gc_switch_collector(heap->mutator, collector_named("mark-sweep")));
        time_collection(heap, GC_FULL, full);
        require(gc_switch_collector(heap->mutator, gc_collector_at(from)));
        time_switch(heap, from, &times[from * count + from]);
        for (size_t to = from + 1; to < count; to++) {
            time_switch(heap, to, &times[from * count + to]);
            time_switch(heap, from, &times[to * count + from]);
        }
    }
}

static void measure_switches(const struct plan *plan)
{
    const size_t count = gc_collector_count();
    struct heap *heap = open_heap_with_tree("mark-sweep", plan->bytes);
    struct samples *times = or_fail(calloc(count * count, sizeof *times));
    struct samples full = {0};
    for (size_t run = 0; run < plan->runs; run++)
        time_every_switch(heap, times, &full);
    printf("A switch over a full mark-sweep collection (%.1f ms)\n  %-17s", median(&full),
           "from \\ to");
    for (size_t to = 0; to < count; to++)
        printf("%6zu", to + 1);
    for (size_t from = 0; from < count; from++) {
        printf("\n  %2zu %-14s", from + 1, gc_collector_name(gc_collector_at(from)));
        for (size_t to = 0; to < count; to++)
            printf("%6.2f", median(&times[from * count + to]) / median(&full));
    }
    putchar('\n');
    free(times);
    close_heap(heap);
}

/* ---- prefetch -------------------------------------------------------------------------------- */

static const int64_t distances[] = {0, 4, 8, 16};

enum {
    ORDER_COUNT = 2 /* the choices of `enqueue` */
};

static void compare_marking_loops(const struct plan *plan, const char *layout, struct heap *heap)
{
    struct samples times[ORDER_COUNT][COUNT_OF(distances)] = {0};
    for (size_t run = 0; run < plan->runs; run++)
        for (int order = 0; order < ORDER_COUNT; order++)
            for (size_t i = 0; i < COUNT_OF(distances); i++) {
                set_option(heap, "enqueue", order);
                set_option(heap, "prefetch-distance", distances[i]);
                time_collection(heap, GC_FULL, &times[order][i]);
            }
    for (int order = 0; order < ORDER_COUNT; order++) {
        printf("  %-10s%-8s", layout, gc_find_option("enqueue")->choices[order]);
        for (size_t i = 0; i < COUNT_OF(distances); i++)
            printf("%6.2f", median(&times[order][i]) / median(&times[0][0]));
        if (order == 0)
            printf("  (1.00 is %.1f ms)", median(&times[0][0]));
        putchar('\n');
    }
    close_heap(heap);
}

static void measure_prefetching(const struct plan *plan)
{
    const size_t bytes = 4 * plan->bytes;
    printf("A full mark-sweep collection of %zu MB over one that enqueues nodes and prefetches "
           "none\n  %-18s",
           bytes / MEGABYTE, "prefetch-distance");
    for (size_t i = 0; i < COUNT_OF(distances); i++)
        printf("%6d", (int)distances[i]);
    putchar('\n');
    compare_marking_loops(plan, "ordered", open_heap_with_tree("mark-sweep", bytes));
    compare_marking_loops(plan, "shuffled", open_shuffled_heap("mark-sweep", bytes, 0));
}

/* ---- minor ----------------------------------------------------------------------------------- */

static void time_minor_collection(struct heap *heap, struct samples *samples)
{
    enum {
        SURVIVING_CELLS = 16 * 1024
    };
    const uint64_t full_collections = gc_read_stats(heap->mutator).full_collections;
    make_tree(heap, 3 * SURVIVING_CELLS);
    heap->young = make_tree(heap, SURVIVING_CELLS);
    time_collection(heap, GC_ORDINARY, samples);
    if (gc_read_stats(heap->mutator).full_collections != full_collections)
        fail("a full collection came among the minor ones");
}

static void measure_minor_pauses(const struct plan *plan)
{
    struct heap *small = open_heap_with_tree("generational", plan->bytes / 4);
    struct heap *large = open_heap_with_tree("generational", plan->bytes / 4 * 10);
    struct samples with_little = {0}, with_much = {0};
    for (size_t run = 0; run < 16 * plan->runs; run++) {
        time_minor_collection(small, &with_little);
        time_minor_collection(large, &with_much);
    }
    printf("generational's minor pause with %.1f MB of old data over that with a tenth of it\n"
           "  %.2f  (%.3f ms / %.3f ms)\n",
           (double)plan->bytes * 2.5 / MEGABYTE, median(&with_much) / median(&with_little),
           median(&with_much), median(&with_little));
    close_heap(small);
    close_heap(large);
}

/* ---- split ----------------------------------------------------------------------------------- */

/* Every survivor splits an interval, far from the one before. The times are means, since the
 * adaptive scheme pays for its failed attempts in a few collections only. */
static void compare_on_worst_case(const struct plan *plan, size_t bytes, size_t gap)
{
    struct heap *sweeping = open_shuffled_heap("mark-sweep", bytes, gap);
    struct heap *adaptive = open_shuffled_heap("mark-split", bytes, gap);
    struct heap *plain = open_shuffled_heap("mark-split", bytes, gap);
    set_option(adaptive, "split-threshold", (int64_t)gap);
    set_option(adaptive, "adaptive-split", true);
    set_option(plain, "split-threshold", (int64_t)gap);
    set_option(plain, "adaptive-split", false);
    struct samples swept = {0}, adapted = {0}, split = {0};
    for (size_t run = 0; run < plan->runs; run++) {
        time_collection(plain, GC_ORDINARY, &split);
        for (size_t i = 0; i < 16; i++) {
            time_collection(sweeping, GC_ORDINARY, &swept);
            time_collection(adaptive, GC_ORDINARY, &adapted);
        }
    }
    printf("  gaps of %4zu bytes  adaptive %.2f, not adaptive %.2f  (1.00 is %.1f ms)\n", gap,
           mean(&adapted) / mean(&swept), mean(&split) / mean(&swept), mean(&swept));
    close_heap(sweeping);
    close_heap(adaptive);
    close_heap(plain);
}

static void measure_splitting(const struct plan *plan)
{
    puts("mark-split on its worst case over mark-sweep");
    compare_on_worst_case(plan, 2 * plan->bytes, 2048);
    compare_on_worst_case(plan, plan->bytes / 4, 16);
}

/* ---- The command line ------------------------------------------------------------------------ */

static const struct {
    const char *name;
    void (*measure)(const struct plan *plan);
} sections[] = {
    {"mark", measure_marking},        {"threads", measure_threads},
    {"young", measure_young_threads}, {"evacuate", measure_evacuating_threads},
    {"switch", measure_switches},     {"prefetch", measure_prefetching},
    {"minor", measure_minor_pauses},  {"split", measure_splitting},
};

static _Noreturn void explain_usage(void)
{
    (void)fputs("usage: collectors [--runs=1..16] [--megabytes=1..4096] [SECTION...]\nsections:",
                stderr);
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        (void)fprintf(stderr, " %s", sections[i].name);
    (void)fputc('\n', stderr);
    exit(2);
}

/* Whether the argument is this option. */
static bool read_count(const char *argument, const char *option, size_t most, size_t *count)
{
    if (strncmp(argument, option, strlen(option)) != 0)
        return false;
    char *end = NULL;
    *count = strtoul(argument + strlen(option), &end, 10);
    if (*end || *count < 1 || *count > most)
        explain_usage();
    return true;
}

static size_t section_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (strcmp(name, sections[i].name) == 0)
            return i;
    explain_usage();
}

int main(int argc, char **argv)
{
    size_t runs = 3, megabytes = 64;
    unsigned chosen = 0;
    for (int i = 1; i < argc; i++)
        if (!read_count(argv[i], "--runs=", 16, &runs) &&
            !read_count(argv[i], "--megabytes=", 4096, &megabytes))
            chosen |= 1U << section_named(argv[i]);

    const struct plan plan = {runs, megabytes * MEGABYTE};
    printf("A tree of %zu MB of pairs, on one thread unless stated.\n", megabytes);
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (!chosen || chosen >> i & 1) {
            putchar('\n');
            sections[i].measure(&plan);
            (void)fflush(stdout);
        }
    return EXIT_SUCCESS;
}
