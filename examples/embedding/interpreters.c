/* Two Scheme interpreters on two threads, each with its own collector and a primitive in C.
 *
 *     cc interpreters.c -pthread $(pkg-config --cflags --libs midden)
 */
#include <midden/midden.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static pthread_barrier_t both_are_ready;

static midden_value count_bits(struct midden *scheme, const midden_value *arguments,
                               __attribute__((unused)) size_t count,
                               __attribute__((unused)) void *context)
{
    int64_t integer;
    if (!midden_to_integer(arguments[0], &integer) || integer < 0)
        return midden_fail(scheme, "expected a natural number");
    return midden_from_integer(scheme, __builtin_popcountll((uint64_t)integer));
}

static void show(struct midden *scheme, const char *source)
{
    midden_value result;
    midden_eval(scheme, source, &result);
    char *text = midden_write(scheme, result);
    puts(text ? text : midden_error(scheme));
    free(text);
}

static void *work(void *collector)
{
    struct midden *scheme;
    enum midden_status status =
        midden_create(&(struct midden_config){.collector = collector}, &scheme);
    if (status == MIDDEN_OK)
        status = midden_define_primitive(scheme, "count-bits", 1, 1, count_bits, NULL);
    pthread_barrier_wait(&both_are_ready);
    if (status == MIDDEN_OK) {
        show(scheme, "(list (gc-algorithm) (fold + 0 (map count-bits (iota 1048576))))");
        show(scheme, "(count-bits -1)");
    } else {
        puts(midden_status_message(status));
    }
    midden_destroy(scheme);
    return NULL;
}

int main(void)
{
    pthread_t other;
    pthread_barrier_init(&both_are_ready, NULL, 2);
    if (pthread_create(&other, NULL, work, "generational") != 0)
        return EXIT_FAILURE;
    work("rc-immix");
    pthread_join(other, NULL);
    return EXIT_SUCCESS;
}
