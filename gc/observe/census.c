/* gc/observe/census.c: the live objects, counted by the client's classes. */
#include <stdlib.h>

#include "gc/observe/search.h"

struct request {
    gc_classifier *classify;
    struct gc_census *census;
};

static const gc_word *class_of_find(const struct gc_search *search, gc_classifier *classify,
                                    size_t index)
{
    return (const gc_word *)classify(gc_find_at(search, index).reference);
}

/* Maps each class to its row, counting from 1. */
static bool number_classes(const struct gc_search *search, gc_classifier *classify,
                           struct gc_address_map *numbers)
{
    for (size_t i = 0; i < gc_find_count(search); i++) {
        uint64_t *number = gc_map_enter(numbers, class_of_find(search, classify, i));
        if (!number)
            return false;
        if (*number == 0)
            *number = numbers->count;
    }
    return true;
}

static int compare_rows(const void *first, const void *second)
{
    const struct gc_amount *a = &((const struct gc_census_row *)first)->live;
    const struct gc_amount *b = &((const struct gc_census_row *)second)->live;
    if (a->bytes != b->bytes)
        return a->bytes > b->bytes ? -1 : 1;
    return (a->objects < b->objects) - (a->objects > b->objects);
}

static void count_classes(struct gc_search *search, void *context)
{
    const struct request *request = context;
    struct gc_address_map numbers = {.ledger = &search->shadow.ledger};
    gc_find_live_objects(search);
    if (!number_classes(search, request->classify, &numbers))
        search->shadow.lacks_memory = true;
    struct gc_census_row *rows = gc_allocate_for_search(search, numbers.count, sizeof *rows);
    if (rows) {
        for (size_t i = 0; i < gc_find_count(search); i++) {
            const gc_word *class = class_of_find(search, request->classify, i);
            struct gc_census_row *row = &rows[*gc_map_find(&numbers, class) - 1];
            row->kind = (gc_word) class;
            gc_add_to_amount(&row->live, gc_address_of(gc_find_at(search, i).reference));
        }
        qsort(rows, numbers.count, sizeof *rows, compare_rows);
        *request->census = (struct gc_census){rows, numbers.count};
    }
    gc_free_map(&numbers);
}

enum gc_status gc_take_census(struct gc_mutator *mutator, gc_classifier *classify,
                              struct gc_census *census)
{
    *census = (struct gc_census){0};
    return gc_inquire(mutator, count_classes, &(struct request){classify, census});
}
