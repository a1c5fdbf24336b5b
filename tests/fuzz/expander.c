/* tests/fuzz/expander.c: any program is expanded and compiled, or refused. It never runs.
 *
 * The linker's --wrap sends the interpreter's calls of three functions here.
 */
#include "lisp/expand/expander.h"
#include "tests/fuzz/fuzz.h"

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

/* Neither a form nor a procedural transformer runs. */
value __wrap_call_scheme(struct midden *vm, value procedure, value arguments)
{
    (void)vm, (void)procedure, (void)arguments;
    return UNSPECIFIED;
}

value __wrap_read_source_file(struct midden *vm, const char *path)
{
    raise_error_of_kind(vm, ERROR_FILE, NIL, "the fuzzer reads no file: %s", path);
}

void __real_spend_effort(struct expander *expander, size_t effort);

/* An endless macro is stopped in milliseconds. */
void __wrap_spend_effort(struct expander *expander, size_t effort)
{
    __real_spend_effort(expander, effort * 2000);
}

// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

void fuzz_one(struct midden *vm, struct fuzz_input input)
{
    vm->roots[ROOT_INTERACTION] = NIL;
    vm->optimise = input.size % 8 != 0;
    run_source(vm, string_from_c(vm, "input"), string_from_utf8(vm, input.bytes, input.size),
               RUN_PROGRAM);
}
