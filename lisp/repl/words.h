/* lisp/repl/words.h: a set of words, for completing and listing. */
#ifndef MIDDEN_REPL_WORDS_H
#define MIDDEN_REPL_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Zero is the empty set. */
struct word_set {
    char **items; /* all from malloc */
    size_t count, capacity;
};

/* Without memory, the word is left out. */
void add_to_set(struct word_set *set, const char *word);
/* Sorts the words, and drops those that repeat. */
void tidy_set(struct word_set *set);
/* Takes a struct word_set, so that it can be a cleanup. */
void free_set(void *set);

/* The bytes of the whole characters that all start with. The set is tidy and not empty. */
size_t shared_start(const struct word_set *set);
void print_in_columns(const struct word_set *set, size_t columns);

#endif
