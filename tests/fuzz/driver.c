/* tests/fuzz/driver.c: libFuzzer's entry, which lends each input an interpreter. */
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    /* Making an interpreter costs far more than an input, but each keeps the sources it read. */
    INPUTS_PER_INTERPRETER = 500,
    LARGEST_INTEGER_BITS = 20000,
};

void report_finding(const char *what, const char *text)
{
    fprintf(stderr, "%s: %s\n", what, text);
    abort();
}

void require_no_error(struct midden *vm, void (*check)(struct midden *vm, void *context),
                      void *context)
{
    if (try_call(vm, check, context) == UNWIND_NONE)
        return;
    const value raised = vm->roots[ROOT_RAISED];
    const char *message = string_to_c(vm, as_error_object(raised)->message);
    if (!is_error_of_kind(raised, ERROR_MEMORY) && !strstr(message, "number too large"))
        report_finding("raised", message);
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

void __real_require_result_bits(struct midden *vm, double bits);

/* Through the linker's --wrap, refuses such as #e1e9999999, on which GMP would spend the run. */
void __wrap_require_result_bits(struct midden *vm, double bits)
{
    __real_require_result_bits(vm, bits > LARGEST_INTEGER_BITS ? HUGE_VAL : bits);
}

// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void run_target(struct midden *vm, void *input)
{
    fuzz_one(vm, *(const struct fuzz_input *)input);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const struct interpreter_config config = {.heap = {.max_bytes = 64 << 20},
                                                     .image = &midden_boot_image};
    static struct midden *vm;
    static size_t inputs;
    if (!vm && interpreter_create(&config, &vm) != GC_OK)
        report_finding("cannot start", "no interpreter");

    struct fuzz_input input = {(const char *)bytes, size};
    try_call(vm, run_target, &input);
    if (vm->work.count != 0 || vm->cleanups || vm->expander)
        report_finding("left behind", "work, a cleanup or an expander");

    if (++inputs % INPUTS_PER_INTERPRETER == 0) {
        if (gc_verify(vm->heap, NULL, NULL) != 0)
            report_finding("damaged", "the heap, by this input or an earlier one");
        interpreter_destroy(vm);
        vm = NULL;
    }
    return 0;
}
