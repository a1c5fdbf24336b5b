/* A persistent search tree in plain C, on the collector library alone.
 *
 *     cc tree.c $(pkg-config --cflags --libs midden-gc)
 *
 * Each insertion copies a path and so makes garbage. No local is registered anywhere, and the
 * collector changes while the tree grows.
 */
#include <midden/gc.h>

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    KEYS_IN_A_ROUND = 20000,
    KEY_RANGE = 1000003, /* a prime, so the keys that main() makes are distinct */
};

static struct gc_mutator *heap;
static jmp_buf out_of_memory;

struct node {
    gc_word header, key, left, right; /* a key is a multiple of 4, so it is no reference */
};

static gc_word make_node(gc_word key, gc_word left, gc_word right)
{
    struct node *node = (struct node *)gc_allocate(heap, gc_make_header(GC_LAYOUT_WORDS, 0, 3));
    if (!node)
        longjmp(out_of_memory, 1);
    *node = (struct node){node->header, key, left, right};
    return (gc_word)node | GC_TAG_OBJECT;
}

static gc_word insert(gc_word tree, gc_word key)
{
    if (!tree)
        return make_node(key, 0, 0);
    const struct node *node = (const struct node *)gc_address_of(tree);
    const gc_word child = insert(key < node->key ? node->left : node->right, key);
    return key < node->key ? make_node(node->key, child, node->right)
                           : make_node(node->key, node->left, child);
}

/* Counts only the keys that are where they belong. */
static size_t count_between(gc_word tree, gc_word low, gc_word high)
{
    if (!tree)
        return 0;
    const struct node *node = (const struct node *)gc_address_of(tree);
    return (low < node->key && node->key < high) + count_between(node->left, low, node->key) +
           count_between(node->right, node->key, high);
}

static bool grow_under_each_collector(void)
{
    gc_word tree = 0;
    size_t keys = 0;
    for (size_t i = 0; i < gc_collector_count(); i++) {
        if (gc_switch_collector(heap, gc_collector_at(i)) != GC_OK)
            return false;
        for (size_t j = 0; j < KEYS_IN_A_ROUND; j++)
            tree = insert(tree, 4 * (++keys * 618034 % KEY_RANGE));
        const size_t found = count_between(tree, 0, UINTPTR_MAX);
        const struct gc_stats stats = gc_read_stats(heap);
        printf("%-13s %6zu keys, %3ju collections and %7ju moves so far\n",
               gc_collector_name(gc_current_collector(heap)), found, (uintmax_t)stats.collections,
               (uintmax_t)stats.moved_objects);
        if (found != keys)
            return false;
    }
    return true;
}

int main(void)
{
    const enum gc_status status = gc_create(NULL, &heap);
    if (status != GC_OK) {
        fprintf(stderr, "no heap: %s\n", gc_status_message(status));
        return EXIT_FAILURE;
    }
    if (setjmp(out_of_memory) != 0) {
        fputs("out of memory\n", stderr);
        return EXIT_FAILURE;
    }
    const bool is_whole = grow_under_each_collector();
    gc_destroy(heap);
    return is_whole ? EXIT_SUCCESS : EXIT_FAILURE;
}
