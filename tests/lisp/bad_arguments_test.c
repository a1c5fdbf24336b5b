/* tests/lisp/bad_arguments_test.c: every built-in procedure returns or raises, whatever it gets.
 *
 * For each count of arguments we walk at random, replacing the argument that the last error blamed.
 * That gets past the first check to the later ones, and from a good call to its bad neighbours.
 * SEED and CALLS in the environment vary and lengthen the walks.
 */
#include "lisp/object/global.h"
#include "lisp/object/library.h"
#include "lisp/object/table.h"
#include "lisp/port/port.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/vm/image.h"
#include "lisp/vm/run.h"
#include "lisp/write/write.h"
#include "tests/lisp/bare_interpreter.h"
#include "tests/lisp/text_fixture.h"

#include <stdio.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

enum {
    MOST_ARGUMENTS = 6,
    TICK_MICROSECONDS = 4000,
    TICKS_OF_A_HANG = 2500,
    /* Scheme code may loop on a circular list or a huge count, if it can be interrupted. */
    MOST_INTERRUPTS = 2,
};

static const char *const left_out[] = {"exit", "emergency-exit"};

// clang-format off
static const char *const samples[] = {
    "0", "1", "2", "3", "4", "-1", "255", "256", "#xd800", "#x110000", "(expt 2 32)",
    "(- (expt 2 61) 1)", "(- (expt 2 61))", "(expt 2 61)", "(expt 2 64)", "(- (expt 10 30))",
    "1/2", "2.0", "-0.0", "1e308", "+inf.0", "+nan.0", "1+2i", "#t", "#f", "#\\a", "#\\x10ffff",
    "'a", "'()", "(list 1 2 3)", "(list #\\a #\\x3bb)", "(cons 1 2)", "(list (cons 'a 1) (list 2))",
    "(list \"a\" \"b\")", "(circular-list 1 2)", "(string)", "(string-copy \"abc\")",
    "(string #\\x3bb #\\null #\\a)", "\"~a\"", "(vector)", "(vector 1 2 3)", "(vector #\\a #\\b)",
    "(let ((v (vector 0))) (vector-set! v 0 v) v)", "(bytevector)", "(bytevector 97 255 206)",
    "car", "list", "<", "(lambda any (values))", "(lambda any #f)", "(make-parameter 1)",
    "(delay 1)", "(open-input-string \"a (b\")", "(open-output-string)",
    "(open-input-bytevector (bytevector 1 2))", "(open-output-bytevector)",
    "(let ((port (open-input-string \"a\"))) (close-port port) port)", "(eof-object)", "(if #f #f)",
    "(alist->hash-table '((1 . 2) (a . 3)))", "(make-ephemeron 'a 1)", "(make-weak-box 'a)",
    "(make-guardian)", "(make-random-source)", "(test-runner-null)", "(make-point 1)", "point",
    "(guard (e (#t e)) (error \"a\" 1))", "(interaction-environment)",
    "5", "'mark-compact", "'threads", "(cons-stream 1 '())",
    "(random-source-state-ref (make-random-source))",
    "(let ((p (list 0))) (set-car! p p) (set-cdr! p p) p)",
    "(values)", "(values 1 2)", "(list (values 1 2) (values))",
};
// clang-format on

static struct {
    const char *name;
    size_t count, choices[MOST_ARGUMENTS];
    volatile sig_atomic_t ticks, is_running;
} call;

static void say(const char *word)
{
    if (write(STDERR_FILENO, word, strlen(word)) < 0 || write(STDERR_FILENO, " ", 1) < 0)
        _exit(EXIT_FAILURE);
}

static void describe_call(int signal_number)
{
    say("in (");
    say(call.name ? call.name : "no call");
    for (size_t i = 0; i < call.count; i++)
        say(samples[call.choices[i]]);
    say(")\n");
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void tick(int signal_number)
{
    (void)signal_number;
    if (call.is_running && ++call.ticks > 1)
        request_interrupt(vm);
    if (call.ticks > TICKS_OF_A_HANG)
        abort();
}

static void prepare_process(void)
{
    mkdir("scratch", S_IRWXU);
    ck_assert_int_eq(chdir("scratch"), 0);
    ck_assert(freopen("/dev/null", "r", stdin) && freopen("/dev/null", "w", stdout));
    const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        signal(fatal[i], describe_call);
    signal(SIGVTALRM, tick);
    const struct timeval period = {.tv_usec = TICK_MICROSECONDS};
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){period, period}, NULL);
}

static size_t setting(const char *name, size_t otherwise)
{
    const char *text = getenv(name);
    return text && *text ? strtoul(text, NULL, 10) : otherwise;
}

/* A vector of thunks, so that no call sees what an earlier one did to its arguments. */
static value compile_samples(void)
{
    const value port = open_output_string(vm);
    port_write_c(vm, port, "(define-record-type point (make-point x) point? (x x-of)) (vector");
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        port_write_c(vm, port, "(lambda () ");
        port_write_c(vm, port, samples[i]);
        port_write_c(vm, port, ")");
    }
    port_write_c(vm, port, ")");
    return run_source(vm, string_from_c(vm, "samples"), get_output_string(vm, port),
                      RUN_INTERACTIVELY);
}

struct walk {
    value procedure, thunks, outcome;
    value arguments[MOST_ARGUMENTS];
};

static void make_call(struct midden *unused, void *context)
{
    (void)unused;
    struct walk *walk = context;
    value list = NIL;
    for (size_t i = call.count; i-- > 0;)
        list = cons(vm, walk->arguments[i], list);
    call.is_running = true;
    walk->outcome = call_scheme(vm, walk->procedure, list);
}

/* Writing the outcome shows that it is a sound value. */
static enum unwind try_choices(struct walk *walk)
{
    for (size_t i = 0; i < call.count; i++)
        walk->arguments[i] = call_scheme(vm, vector_items(walk->thunks)[call.choices[i]], NIL);
    const enum unwind reason = try_call(vm, make_call, walk);
    call.is_running = false;
    call.ticks = vm->interrupted = 0;
    if (reason != UNWIND_NONE)
        walk->outcome = reason == UNWIND_INTERRUPT ? FALSE : vm->roots[ROOT_RAISED];
    if (reason == UNWIND_INTERRUPT || is_error_of_kind(walk->outcome, ERROR_MEMORY))
        erase_dead_frames();
    while (leave_extents(vm, NIL).ending != UNWIND_NONE)
        continue;
    if (!has_type(walk->outcome, TYPE_BIGNUM) && !has_type(walk->outcome, TYPE_RATIO))
        write_shortened(vm, open_output_string(vm), walk->outcome, STYLE_WRITE, 40);
    return reason;
}

static size_t blamed_argument(const struct walk *walk)
{
    const value irritants =
        is_error_object(walk->outcome) ? as_error_object(walk->outcome)->irritants : NIL;
    const size_t first = random_below(call.count);
    for (size_t i = 0; is_pair(irritants) && random_below(32) != 0 && i < call.count; i++)
        if (walk->arguments[(first + i) % call.count] == car(irritants))
            return (first + i) % call.count;
    return first;
}

static bool is_wrong_count(value outcome)
{
    if (!is_error_object(outcome) || !is_string(as_error_object(outcome)->message))
        return false;
    const char *message = string_to_c(vm, as_error_object(outcome)->message);
    return strstr(message, " argument, got ") || strstr(message, " arguments, got ");
}

static void walk_arguments(struct walk *walk)
{
    const size_t calls = call.count <= 1 ? 1 + call.count * (COUNT_OF(samples) - 1)
                                         : setting("CALLS", is_sanitized() ? 30 : 1000);
    size_t interrupts = 0;
    memset(call.choices, 0, sizeof call.choices);
    for (size_t i = 0; i < calls && interrupts < MOST_INTERRUPTS + calls / 1000; i++) {
        interrupts += try_choices(walk) == UNWIND_INTERRUPT && call.count > 1;
        if (i == 0 && is_wrong_count(walk->outcome))
            return;
        if (call.count > 1)
            call.choices[blamed_argument(walk)] = random_below(COUNT_OF(samples));
        else
            call.choices[0] = (i + 1) % COUNT_OF(samples);
    }
}

static bool is_left_out(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(left_out); i++)
        if (strcmp(name, left_out[i]) == 0)
            return true;
    return false;
}

/* A procedure that several libraries export is tried with the one that provides its name. */
static bool is_tried_elsewhere(value library, struct table_entry entry)
{
    const value provider = find_built_in_provider(vm, entry.key);
    return provider != FALSE && provider != library &&
           table_ref(vm, as_library(provider)->exports, entry.key) == entry.item;
}

static void try_library(struct midden *unused, void *index)
{
    (void)unused;
    value libraries = image_libraries(vm);
    for (int i = *(const int *)index; i > 0; i--)
        libraries = cdr(libraries);
    const value library = car(libraries);
    if (is_internal_library(as_library(library)->key))
        return;
    struct walk walk = {.thunks = compile_samples()};
    for (struct table_entry entry = {0}; table_next(as_library(library)->exports, &entry);) {
        call.name = symbol_name(entry.key);
        walk.procedure = has_type(entry.item, TYPE_GLOBAL) ? as_global(entry.item)->content : FALSE;
        if (!is_procedure(walk.procedure) || is_left_out(call.name) ||
            is_tried_elsewhere(library, entry))
            continue;
        for (size_t count = 0; count <= MOST_ARGUMENTS; count++) {
            call.count = count;
            walk_arguments(&walk);
        }
        REQUIRE(gc_verify(vm->heap, NULL, NULL) == 0, "%s damaged the heap", call.name);
    }
}

START_TEST(each_procedure_of_a_library_returns_or_raises)
{
    const struct interpreter_config config = {
        .heap = {.max_bytes = 32 << 20}, .max_stack_bytes = 4 << 20, .image = &midden_boot_image};
    ck_assert_int_eq(interpreter_create(&config, &vm), GC_OK);
    random_state = setting("SEED", 1) << 32;
    prepare_process();
    int index = _i;
    if (try_call(vm, try_library, &index) != UNWIND_NONE)
        ck_abort_msg("after %s: %s", call.name,
                     string_to_c(vm, value_to_string(vm, vm->roots[ROOT_RAISED], STYLE_WRITE)));
    interpreter_destroy(vm);
}
END_TEST

int main(void)
{
    const struct image_header *image = (const struct image_header *)midden_boot_image.words;
    TCase *group = tcase_create("bad arguments");
    tcase_set_timeout(group, 120);
    tcase_add_loop_test(group, each_procedure_of_a_library_returns_or_raises, 0,
                        (int)image->segment_count - 1);
    return run_test_case("bad arguments", group);
}
