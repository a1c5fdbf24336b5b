/* tests/released/abi_test.c: while the shared libraries have a release's soname, they have its
 * binary interface, so a program that was linked to that release runs with them. */
#include <midden/events.h>
#include <midden/experiments.h>
#include <midden/gc.h>
#include <midden/inspect.h>
#include <midden/midden.h>

#include "tests/run_cases.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define ADVICE ". Undo that, or raise ABI in the makefiles to give the libraries a new soname"

enum {
    RELEASED_ABI = 0
};

/* The loader names a library's file by its soname. */
static long abi_of_library_with(const void *function)
{
    Dl_info found;
    ck_assert(dladdr(function, &found) && strstr(found.dli_fname, ".so."));
    return strtol(strrchr(found.dli_fname, '.') + 1, NULL, 10);
}

static bool has_released_soname(void)
{
    const long abi = abi_of_library_with(gc_create);
    ck_assert(abi >= RELEASED_ABI && abi == abi_of_library_with(midden_create));
    return abi == RELEASED_ABI;
}

static void expect_fact(const char *expression, uint64_t now, uint64_t released)
{
    ck_assert_msg(now == released, "%s was %ju and is %ju" ADVICE, expression, (uintmax_t)released,
                  (uintmax_t)now);
}

static void expect_export(const char *name)
{
    ck_assert_msg(dlsym(RTLD_DEFAULT, name), "%s is no longer exported" ADVICE, name);
}

#define FACT(expression, released) expect_fact(#expression, (uint64_t)(expression), released);
#define FIELD(type, field, offset, size)                                                           \
    expect_fact("the offset of " #type "." #field, offsetof(struct type, field), offset);          \
    expect_fact("the size of " #type "." #field, sizeof(__typeof__(((struct type *)0)->field)),    \
                size);
#define EXPORT(name) expect_export(#name);

START_TEST(layouts_constants_and_exports_are_the_releases)
{
    if (!has_released_soname())
        return;
#include "tests/released/0.1.0/abi.inc"
}
END_TEST

/* The release's inline paths, as they are compiled into its clients. */

static uint8_t *released_metadata(const struct gc_mutator *mutator, const void *address)
{
    return (uint8_t *)(mutator->metadata + ((uintptr_t)address >> 4));
}

static gc_word *released_cell(struct gc_mutator *mutator)
{
    gc_word *cell = (gc_word *)mutator->cursor;
    if (mutator->cursor + 16 > mutator->limit) {
        cell = gc_allocate_slowly(mutator, 16);
    } else {
        mutator->cursor += 16;
        *released_metadata(mutator, cell) = 0x01;
    }
    cell[0] = cell[1] = 0;
    return cell;
}

static void released_store(struct gc_mutator *mutator, gc_word *slot, gc_word word)
{
    if (*released_metadata(mutator, slot) & 0x80)
        gc_before_watched_store(mutator, slot);
    *slot = word;
}

static bool runs_released_paths(const struct gc_collector *collector)
{
    const size_t length = 3000;
    struct gc_mutator *mutator;
    const struct gc_config config = {.collector = collector, .fixed_bytes = 4 << 20};
    ck_assert(gc_create(&config, &mutator) == GC_OK);
    gc_word *const first = released_cell(mutator), *last = first;
    size_t violations = 0, found = 0;
    for (size_t i = 1; i <= length && violations == 0; i++) {
        gc_word *next = released_cell(mutator);
        released_store(mutator, &last[1], (gc_word)next | 0x1);
        last = next;
        if (i % 500 == 0 && (violations = gc_verify(mutator, NULL, NULL)) == 0)
            gc_collect(mutator, GC_ORDINARY);
    }
    for (gc_word rest = first[1]; rest && found <= length; rest = ((gc_word *)(rest - 0x1))[1])
        found++;
    gc_destroy(mutator);
    return violations == 0 && found == length;
}

START_TEST(the_inline_paths_of_the_release_work)
{
    if (!has_released_soname())
        return;
    for (size_t i = 0; i < gc_collector_count(); i++)
        ck_assert_msg(runs_released_paths(gc_collector_at(i)),
                      "the release's allocation or barrier fails under %s" ADVICE,
                      gc_collector_name(gc_collector_at(i)));
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("abi");
    tcase_set_timeout(tests, 60);
    tcase_add_test(tests, layouts_constants_and_exports_are_the_releases);
    tcase_add_test(tests, the_inline_paths_of_the_release_work);
    return run_cases("released binary interface", tests);
}
