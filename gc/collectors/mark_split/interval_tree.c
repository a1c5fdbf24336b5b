#include "gc/collectors/mark_split/interval_tree.h"

enum {
    FIRST_CAPACITY = 32
};

gc_node_index gc_find_interval(struct gc_interval_tree *tree, uintptr_t address,
                               struct gc_range *gap)
{
    struct gc_range around = {0, UINTPTR_MAX};
    for (gc_node_index at = tree->root; at;) {
        const struct gc_interval_node *node = &tree->nodes[at];
        tree->comparisons++;
        if (address < node->range.start) {
            around.end = node->range.start;
            at = node->left;
        } else if (address >= node->range.end) {
            around.start = node->range.end;
            at = node->right;
        } else {
            return at;
        }
    }
    *gap = around;
    return 0;
}

/* Node 0 stands for every empty subtree: its level is 0, and its children are itself. */
static bool grow(struct gc_interval_tree *tree)
{
    const size_t capacity = tree->capacity ? 2 * tree->capacity : FIRST_CAPACITY;
    if (capacity > UINT32_MAX)
        return false;
    struct gc_interval_node *nodes = gc_ledger_resize(
        tree->ledger, tree->nodes, tree->capacity * sizeof *nodes, capacity * sizeof *nodes);
    if (!nodes)
        return false;
    if (tree->issued == 0)
        nodes[tree->issued++] = (struct gc_interval_node){.level = 0};
    tree->nodes = nodes;
    tree->capacity = capacity;
    return true;
}

static gc_node_index take_node(struct gc_interval_tree *tree)
{
    const gc_node_index spare = tree->spare;
    if (spare) {
        tree->spare = tree->nodes[spare].left;
        return spare;
    }
    return tree->issued < tree->capacity || grow(tree) ? (gc_node_index)tree->issued++ : 0;
}

/* Turns a left child on its parent's level into the parent. */
static gc_node_index skew(struct gc_interval_node *nodes, gc_node_index top)
{
    const gc_node_index left = nodes[top].left;
    if (!top || nodes[left].level != nodes[top].level)
        return top;
    nodes[top].left = nodes[left].right;
    nodes[left].right = top;
    return left;
}

/* Lifts the middle one of three nodes on one level. */
static gc_node_index lift(struct gc_interval_node *nodes, gc_node_index top)
{
    const gc_node_index right = nodes[top].right;
    if (!top || nodes[nodes[right].right].level != nodes[top].level)
        return top;
    nodes[top].right = nodes[right].left;
    nodes[right].left = top;
    nodes[right].level++;
    return right;
}

static gc_node_index insert_below(struct gc_interval_node *nodes, gc_node_index top,
                                  gc_node_index fresh)
{
    if (!top)
        return fresh;
    if (nodes[fresh].range.start < nodes[top].range.start)
        nodes[top].left = insert_below(nodes, nodes[top].left, fresh);
    else
        nodes[top].right = insert_below(nodes, nodes[top].right, fresh);
    return lift(nodes, skew(nodes, top));
}

gc_node_index gc_insert_interval(struct gc_interval_tree *tree, struct gc_range range)
{
    const gc_node_index fresh = take_node(tree);
    if (!fresh)
        return 0;
    tree->nodes[fresh] = (struct gc_interval_node){.range = range, .level = 1};
    tree->root = insert_below(tree->nodes, tree->root, fresh);
    if (++tree->size > tree->largest_size)
        tree->largest_size = tree->size;
    return fresh;
}

static gc_node_index rebalance_after_removal(struct gc_interval_node *nodes, gc_node_index top)
{
    const uint32_t left_level = nodes[nodes[top].left].level;
    const uint32_t right_level = nodes[nodes[top].right].level;
    const uint32_t level = 1 + (left_level < right_level ? left_level : right_level);
    if (level >= nodes[top].level)
        return top;
    nodes[top].level = level;
    if (right_level > level)
        nodes[nodes[top].right].level = level;

    top = skew(nodes, top);
    const gc_node_index right = nodes[top].right = skew(nodes, nodes[top].right);
    nodes[right].right = skew(nodes, nodes[right].right);
    top = lift(nodes, top);
    nodes[top].right = lift(nodes, nodes[top].right);
    return top;
}

static gc_node_index remove_below(struct gc_interval_tree *tree, gc_node_index top, uintptr_t start)
{
    struct gc_interval_node *nodes = tree->nodes;
    struct gc_interval_node *node = &nodes[top];
    if (start < node->range.start) {
        node->left = remove_below(tree, node->left, start);
    } else if (start > node->range.start) {
        node->right = remove_below(tree, node->right, start);
    } else if (node->right) {
        gc_node_index successor = node->right;
        while (nodes[successor].left)
            successor = nodes[successor].left;
        node->range = nodes[successor].range;
        node->right = remove_below(tree, node->right, node->range.start);
    } else {
        /* In an AA tree, a node without a right child is a leaf. */
        *node = (struct gc_interval_node){.left = tree->spare};
        tree->spare = top;
        return 0;
    }
    return rebalance_after_removal(nodes, top);
}

void gc_remove_interval(struct gc_interval_tree *tree, uintptr_t start)
{
    tree->root = remove_below(tree, tree->root, start);
    tree->size--;
}

static void each_below(const struct gc_interval_node *nodes, gc_node_index top,
                       gc_range_function *function, void *context)
{
    for (; top; top = nodes[top].right) {
        each_below(nodes, nodes[top].left, function, context);
        function(nodes[top].range, context);
    }
}

void gc_each_interval(const struct gc_interval_tree *tree, gc_range_function *function,
                      void *context)
{
    each_below(tree->nodes, tree->root, function, context);
}

void gc_free_intervals(struct gc_interval_tree *tree)
{
    gc_ledger_resize(tree->ledger, tree->nodes, tree->capacity * sizeof *tree->nodes, 0);
    tree->nodes = NULL;
    tree->capacity = tree->issued = tree->root = tree->spare = 0;
}
