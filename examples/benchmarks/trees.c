/* examples/benchmarks/trees.c: GCBench and binary trees, on gc/ or on the Boehm collector.
 *
 *     trees gcbench|binarytrees MULTIPLE
 *
 * The heap is fixed at MULTIPLE times the peak live data, and one thread collects. It prints the
 * seconds taken. Compile with -DWITH_BOEHM for that collector; else MIDDEN_GC may name one of ours.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Both collectors round these up alike. */
enum {
    PAIR_BYTES = 16,
    NODE_BYTES = 32,
};

/* Of a pair, or of a node, which has a word of data besides; 0 for none. */
typedef uintptr_t reference;

static void require(bool holds, const char *complaint)
{
    if (!holds) {
        fprintf(stderr, "trees: %s\n", complaint);
        exit(EXIT_FAILURE);
    }
}

#ifdef WITH_BOEHM

#define GC_THREADS /* declares GC_set_markers_count() */
#include <gc.h>

static void open_heap(size_t bytes)
{
    GC_set_all_interior_pointers(0); /* else each object grows by a byte, and a pair doubles */
    GC_set_markers_count(1);
    GC_INIT();
    GC_set_max_heap_size(bytes);
    require(GC_expand_hp(bytes - GC_get_heap_size()), "no heap");
}

static reference *children_of_node(reference node)
{
    return (reference *)node;
}

static reference *children_of_pair(reference pair)
{
    return (reference *)pair;
}

static reference make_object(size_t words, reference left, reference right)
{
    reference *object = GC_MALLOC(words * sizeof *object);
    require(object, "out of memory");
    object[0] = left;
    object[1] = right;
    return (reference)object;
}

static reference make_pair(reference left, reference right)
{
    return make_object(2, left, right);
}

static reference make_node(reference left, reference right)
{
    return make_object(3, left, right);
}

static void store(reference *slot, reference child)
{
    *slot = child;
}

static double *make_doubles(size_t count)
{
    double *doubles = GC_MALLOC_ATOMIC(count * sizeof *doubles);
    require(doubles, "out of memory");
    return doubles;
}

#else

#include "gc/gc.h"

static struct gc_mutator *mutator;

static void open_heap(size_t bytes)
{
    const char *name = getenv("MIDDEN_GC");
    const struct gc_config config = {.collector = name ? gc_find_collector(name) : NULL,
                                     .fixed_bytes = bytes};
    require(!name || config.collector, "MIDDEN_GC names no collector");
    require(gc_create(&config, &mutator) == GC_OK, "no heap");
    gc_set_option(mutator, gc_find_option("threads"), 1);
}

static reference *children_of_node(reference node)
{
    return gc_address_of(node) + 1;
}

static reference *children_of_pair(reference pair)
{
    return gc_address_of(pair);
}

static reference make_pair(reference left, reference right)
{
    const reference pair = gc_allocate_cell(mutator, left, right);
    require(pair, "out of memory");
    return pair;
}

static reference make_node(reference left, reference right)
{
    gc_word *node = gc_allocate(mutator, gc_make_header(GC_LAYOUT_WORDS, 0, 3));
    require(node, "out of memory");
    node[1] = left;
    node[2] = right;
    node[3] = 0;
    return (gc_word)node | GC_TAG_OBJECT;
}

static void store(reference *slot, reference child)
{
    gc_store(mutator, slot, child);
}

static double *make_doubles(size_t count)
{
    gc_word *array =
        gc_allocate(mutator, gc_make_header(GC_LAYOUT_BYTES, 0, count * sizeof(double)));
    require(array, "out of memory");
    return (double *)(array + 1);
}

#endif

static size_t tree_size(int depth)
{
    return ((size_t)2 << depth) - 1;
}

/* ---- GCBench (Ellis, Kovac and Boehm): trees built from the top and from the bottom ---------- */

enum {
    STRETCH_DEPTH = 18,
    LONG_LIVED_DEPTH = 16,
    ARRAY_LENGTH = 500000,
};

static reference build_downwards(reference node, int depth)
{
    if (depth > 0) {
        store(&children_of_node(node)[0], make_node(0, 0));
        store(&children_of_node(node)[1], make_node(0, 0));
        build_downwards(children_of_node(node)[0], depth - 1);
        build_downwards(children_of_node(node)[1], depth - 1);
    }
    return node;
}

static reference build_upwards(int depth)
{
    return depth ? make_node(build_upwards(depth - 1), build_upwards(depth - 1)) : make_node(0, 0);
}

static size_t count_nodes(reference node)
{
    return node
               ? 1 + count_nodes(children_of_node(node)[0]) + count_nodes(children_of_node(node)[1])
               : 0;
}

static void run_gcbench(void)
{
    require(count_nodes(build_upwards(STRETCH_DEPTH)) == tree_size(STRETCH_DEPTH), "wrong tree");
    const reference long_lived = build_downwards(make_node(0, 0), LONG_LIVED_DEPTH);
    double *volatile array = make_doubles(ARRAY_LENGTH);
    for (int i = 0; i < ARRAY_LENGTH; i++)
        array[i] = i;
    for (int depth = 4; depth <= LONG_LIVED_DEPTH; depth += 2) {
        const size_t trees = 2 * tree_size(STRETCH_DEPTH) / tree_size(depth);
        for (size_t i = 0; i < trees; i++)
            build_downwards(make_node(0, 0), depth);
        for (size_t i = 0; i < trees; i++)
            build_upwards(depth);
    }
    require(count_nodes(long_lived) == tree_size(LONG_LIVED_DEPTH) && array[1000] == 1000,
            "the long-lived data was damaged");
}

/* ---- Binary trees: each is built, counted and dropped ---------------------------------------- */

enum {
    DEEPEST = 18
};

static reference build_pairs(int depth)
{
    return depth ? make_pair(build_pairs(depth - 1), build_pairs(depth - 1)) : make_pair(0, 0);
}

static size_t count_pairs(reference pair)
{
    const reference *children = children_of_pair(pair);
    return children[0] ? 1 + count_pairs(children[0]) + count_pairs(children[1]) : 1;
}

static void check_pairs(reference tree, int depth)
{
    require(count_pairs(tree) == tree_size(depth), "wrong tree");
}

static void run_binary_trees(void)
{
    check_pairs(build_pairs(DEEPEST + 1), DEEPEST + 1);
    const reference long_lived = build_pairs(DEEPEST);
    for (int depth = 4; depth <= DEEPEST; depth += 2)
        for (size_t i = (size_t)1 << (DEEPEST - depth + 4); i > 0; i--)
            check_pairs(build_pairs(depth), depth);
    check_pairs(long_lived, DEEPEST);
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int count, char **arguments)
{
    const char *usage = "usage: trees gcbench|binarytrees MULTIPLE";
    require(count == 3, usage);
    const bool is_gcbench = strcmp(arguments[1], "gcbench") == 0;
    const size_t multiple = strtoul(arguments[2], NULL, 10);
    require((is_gcbench || strcmp(arguments[1], "binarytrees") == 0) && multiple > 1, usage);
    const size_t peak_bytes = is_gcbench ? (tree_size(STRETCH_DEPTH) + 1) * NODE_BYTES
                                         : (tree_size(DEEPEST + 1) + 1) * PAIR_BYTES;
    const double start = now();
    open_heap(multiple * peak_bytes);
    if (is_gcbench)
        run_gcbench();
    else
        run_binary_trees();
    printf("%.6f\n", now() - start);
    return EXIT_SUCCESS;
}
