/* docs/reference.c: prints docs/reference.md. It fails if a built-in library exports a name that
 * the manual lacks, or the manual has a name that none exports. */
#include "lisp/cli/manual.h"
#include "lisp/object/library.h"
#include "lisp/object/table.h"
#include "lisp/repl/words.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/vm/image.h"

#include <stdlib.h>

static void print_entry(struct midden *vm, const char *name, const char *library)
{
    struct manual_entry entry;
    if (!find_manual_entry(name, library, &entry))
        raise_error(vm, NIL, "the manual lacks %s of (%s)", name, library);
    printf("| `%s` | ", entry.signature);
    for (const char *next = entry.summary; *next; next++)
        printf(strchr("\\|<*_`", *next) ? "\\%c" : "%c", *next);
    puts(" |");
}

static bool is_listed_elsewhere(struct midden *vm, value library, struct table_entry export)
{
    const value provider = find_built_in_provider(vm, export.key);
    return provider != library &&
           table_ref(vm, as_library(provider)->exports, export.key) == export.item;
}

static void print_library(struct midden *vm, const char *key)
{
    const value library = image_library(vm, intern(vm, key));
    struct word_set own = {0};
    size_t shared = 0;
    for (struct table_entry export = {0}; table_next(as_library(library)->exports, &export);) {
        if (is_listed_elsewhere(vm, library, export))
            shared++;
        else
            add_to_set(&own, symbol_name(export.key));
    }
    tidy_set(&own);
    printf("\n## `(%s)`\n\n", key);
    if (shared > 0)
        printf("It also exports %zu of the other libraries' names.\n\n", shared);
    puts("| | |\n| --- | --- |");
    for (size_t i = 0; i < own.count; i++)
        print_entry(vm, own.items[i], key);
    free_set(&own);
}

static void print_reference(struct midden *vm, __attribute__((unused)) void *context)
{
    struct manual_entry entry;
    for (size_t next = 0; next_manual_entry(&next, &entry);)
        if (find_built_in_provider(vm, intern(vm, entry.name)) == FALSE)
            raise_error(vm, NIL, "no library exports %s", entry.name);

    puts(
        "# Reference\n\n"
        "Every built-in name, as `,help` describes it. `[x]` is optional and `x ...` may be repeated.\n"
        "`make reference` writes this page from [the declarations](interpreter.md#adding-a-primitive).");
    struct word_set keys = {0};
    for (value rest = image_libraries(vm); rest != NIL; rest = cdr(rest))
        if (!is_internal_library(as_library(car(rest))->key))
            add_to_set(&keys, symbol_name(as_library(car(rest))->key));
    tidy_set(&keys);
    for (size_t i = 0; i < keys.count; i++)
        print_library(vm, keys.items[i]);
    free_set(&keys);
}

int main(void)
{
    struct midden *vm;
    if (interpreter_create(&(struct interpreter_config){.image = &midden_boot_image}, &vm) != GC_OK)
        return EXIT_FAILURE;
    const bool is_printed = try_call(vm, print_reference, NULL) == UNWIND_NONE;
    if (!is_printed)
        fprintf(stderr, "%s\n", string_to_c(vm, as_error_object(vm->roots[ROOT_RAISED])->message));
    interpreter_destroy(vm);
    return is_printed && fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
