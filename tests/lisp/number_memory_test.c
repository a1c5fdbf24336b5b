/* tests/lisp/number_memory_test.c: GMP aborts when malloc fails, so it must never come to that. */
#include "lisp/number/integer.h"
#include "lisp/number/rational.h"
#include "tests/lisp/bare_interpreter.h"
#include "tests/lisp/text_fixture.h"

#include <malloc.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    OPERAND_BYTES = 256 << 10,
    MOST_ROOM = 64 * OPERAND_BYTES,
};

enum operation {
    TO_DOUBLE,
    TO_TEXT,
    FROM_TEXT,
    POWER,
    SQUARE_ROOT,
    CUBE_ROOT,
    PRODUCT,
    SQUARE,
    QUOTIENT,
    GCD,
    SHIFT,
    OPERATION_COUNT,
};

struct job {
    enum operation operation;
    value large, half, text, result;
};

static value perform(const struct job *job)
{
    switch (job->operation) {
    case TO_DOUBLE:
        return make_flonum(vm, real_to_double(make_reduced_rational(vm, job->large, job->half)));
    case TO_TEXT:
        return number_to_text(vm, job->large, 10);
    case FROM_TEXT:
        return parse_number(vm, text_bytes(job->text), text_size(job->text), 10);
    case POWER:
        return integer_power(vm, make_fixnum(3), make_fixnum(5 * (intptr_t)OPERAND_BYTES));
    case SQUARE_ROOT:
        return integer_sqrt(vm, job->large);
    case CUBE_ROOT:
        return integer_exact_root(vm, job->large, 3);
    case PRODUCT:
        return integer_multiply(vm, job->large, job->half);
    case SQUARE:
        return integer_multiply(vm, job->large, job->large);
    case QUOTIENT:
        return integer_quotient(vm, job->large, job->half);
    case GCD:
        return integer_gcd(vm, job->large, job->half);
    default:
        return integer_shift_left(vm, job->large, 100);
    }
}

static void run_job(struct midden *unused, void *job)
{
    (void)unused;
    ((struct job *)job)->result = perform(job);
}

static value random_operand(size_t bytes)
{
    const value integer = allocate_limbs(vm, (mp_size_t)(bytes / sizeof(mp_limb_t)));
    for (size_t i = 0; i < bytes / sizeof(mp_limb_t); i++)
        bignum_limbs(integer)[i] = random_bits() | 1;
    return finish_integer(vm, integer, false);
}

static size_t address_space_in_use(void)
{
    char pages[64];
    FILE *file = fopen("/proc/self/statm", "r");
    ck_assert(file && fgets(pages, sizeof pages, file));
    fclose(file);
    return strtoul(pages, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE);
}

static enum unwind run_with_room(struct job *job, size_t room)
{
    struct rlimit before;
    getrlimit(RLIMIT_AS, &before);
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    setrlimit(RLIMIT_AS, &(struct rlimit){address_space_in_use() + room, before.rlim_max});
    const enum unwind reason = try_call(vm, run_job, job);
    setrlimit(RLIMIT_AS, &before);
    return reason;
}

/* The least room that an operation accepts is where GMP would run out, if anywhere. */
START_TEST(an_operation_is_refused_until_there_is_room_for_it)
{
    create_interpreter();
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, OPERAND_BYTES / 8);
#endif
    struct job job = {.operation = (enum operation)_i,
                      .large = random_operand(OPERAND_BYTES),
                      .half = random_operand(OPERAND_BYTES / 2)};
    job.text = _i == FROM_TEXT ? number_to_text(vm, job.large, 10) : FALSE;
    for (size_t room = OPERAND_BYTES / 2; run_with_room(&job, room) != UNWIND_NONE;
         room += OPERAND_BYTES / 4) {
        ck_assert(is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_MEMORY));
        ck_assert_uint_lt(room, MOST_ROOM);
    }
    const value expected = perform(&job);
    if (_i == TO_TEXT)
        ck_assert(strcmp(text_bytes(job.result), text_bytes(expected)) == 0);
    else
        ck_assert(numbers_eqv(job.result, expected));
    destroy_interpreter();
}
END_TEST

START_TEST(a_large_integer_comes_back_from_its_text)
{
    create_interpreter();
    struct job job = {.operation = FROM_TEXT, .large = random_operand(OPERAND_BYTES)};
    job.text = number_to_text(vm, job.large, 10);
    ck_assert(numbers_eqv(perform(&job), job.large));
    destroy_interpreter();
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("number memory");
    tcase_add_test(tests, a_large_integer_comes_back_from_its_text);
    /* A sanitizer's malloc ends the process where the C library's returns NULL. */
    if (!is_sanitized())
        tcase_add_loop_test(tests, an_operation_is_refused_until_there_is_room_for_it, 0,
                            OPERATION_COUNT);
    return run_test_case("number memory", tests);
}
