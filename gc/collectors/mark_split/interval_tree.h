/* gc/collectors/mark_split/interval_tree.h: disjoint ranges of addresses in an AA tree (Andersson,
 * 1993).
 *
 * The nodes are in one array outside the heap, and are known by their index. The operations
 * recurse, but no deeper than twice the logarithm of the size.
 */
#ifndef MIDDEN_GC_COLLECTORS_MARK_SPLIT_INTERVAL_TREE_H
#define MIDDEN_GC_COLLECTORS_MARK_SPLIT_INTERVAL_TREE_H

#include "gc/base/arithmetic.h"
#include "gc/base/worklist.h"

typedef uint32_t gc_node_index; /* 0 for none */

struct gc_interval_node {
    struct gc_range range; /* may be narrowed in place; empty if the node is not in the tree */
    gc_node_index left, right;
    uint32_t level;
};

struct gc_interval_tree {
    struct gc_interval_node *nodes;
    size_t capacity, issued;
    gc_node_index root, spare;
    size_t size, largest_size;
    uint64_t comparisons;
    struct gc_ledger *ledger;
};

typedef void gc_range_function(struct gc_range range, void *context);

/* The node whose range has the address. If none, 0, and `gap` is the space between its neighbours.
 */
gc_node_index gc_find_interval(struct gc_interval_tree *tree, uintptr_t address,
                               struct gc_range *gap);

/* Returns the new node, or 0 if there is no memory. */
gc_node_index gc_insert_interval(struct gc_interval_tree *tree, struct gc_range range);

/* Another range may change its node. */
void gc_remove_interval(struct gc_interval_tree *tree, uintptr_t start);

/* In address order. */
void gc_each_interval(const struct gc_interval_tree *tree, gc_range_function *function,
                      void *context);

/* Keeps the figures. */
void gc_free_intervals(struct gc_interval_tree *tree);

#endif
