/* lisp/repl/words.c: a set of words, for completing and listing. */
#include "lisp/repl/words.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <uniwidth.h>

enum {
    MOST_LISTED = 120,
    GUTTER = 2,
};

void add_to_set(struct word_set *set, const char *word)
{
    if (set->count == set->capacity) {
        const size_t capacity = 2 * set->capacity + 16;
        char **items = (char **)reallocarray((void *)set->items, capacity, sizeof *items);
        if (!items)
            return;
        *set = (struct word_set){items, set->count, capacity};
    }
    char *copy = strdup(word);
    if (copy)
        set->items[set->count++] = copy;
}

static int by_spelling(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void tidy_set(struct word_set *set)
{
    if (set->count == 0)
        return;
    qsort((void *)set->items, set->count, sizeof *set->items, by_spelling);
    size_t kept = 1;
    for (size_t i = 1; i < set->count; i++) {
        if (strcmp(set->items[i], set->items[kept - 1]) == 0)
            free(set->items[i]);
        else
            set->items[kept++] = set->items[i];
    }
    set->count = kept;
}

void free_set(void *set)
{
    const struct word_set *words = set;
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free((void *)words->items);
}

size_t shared_start(const struct word_set *set)
{
    const char *first = set->items[0], *last = set->items[set->count - 1];
    size_t size = 0;
    while (first[size] && first[size] == last[size])
        size++;
    while (size > 0 && (first[size] & 0xc0) == 0x80)
        size--;
    return size;
}

static size_t word_width(const char *word)
{
    return (size_t)u8_strwidth((const uint8_t *)word, "UTF-8");
}

void print_in_columns(const struct word_set *set, size_t columns)
{
    const size_t count = MIN(set->count, MOST_LISTED);
    size_t pitch = GUTTER;
    for (size_t i = 0; i < count; i++)
        pitch = MAX(pitch, word_width(set->items[i]) + GUTTER);
    const size_t rows = howmany(count, MAX(columns / pitch, 1));
    for (size_t row = 0; row < rows; row++) {
        for (size_t i = row; i < count; i += rows)
            printf("%s%*s", set->items[i],
                   i + rows < count ? (int)(pitch - word_width(set->items[i])) : 0, "");
        putchar('\n');
    }
    if (count < set->count)
        printf("and %zu more\n", set->count - count);
}
