/* lisp/cli/options.c: one table of options, which feeds the parser, --help and the hints. */
#include "lisp/cli/options.h"

#include "lisp/cli/size.h"
#include "lisp/cli/streams.h"
#include "lisp/cli/version.h"
#include "lisp/diagnostics/spelling.h"
#include "lisp/primitives/gc.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

/* An option as it was given. */
struct given {
    const char *name;
    const char *text; /* NULL if the option takes no value */
};

PRINTF_LIKE(2) static noreturn void refuse(const char *nearest, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("midden: ", standard_error());
    vfprintf(standard_error(), format, arguments);
    va_end(arguments);
    if (nearest)
        fprintf(standard_error(), "\nDid you mean %s?\n", nearest);
    else
        fputs("\nTry midden --help.\n", standard_error());
    exit(STATUS_WRONG_CALL);
}

/* ---- Values ---------------------------------------------------------------------------------- */

static size_t expect_size_from(struct given given, uint64_t least)
{
    uint64_t bytes;
    if (!parse_size(given.text, &bytes))
        refuse(NULL, "%s needs a size such as 64M or 2G, not \"%s\"", given.name, given.text);
    if (bytes < least)
        refuse(NULL, "%s must be at least %s, not %s; write a size with its unit, as in 64M",
               given.name, format_size(least).text, format_size(bytes).text);
    return bytes;
}

static uint64_t expect_count_from(struct given given, unsigned least)
{
    uint64_t count;
    if (!parse_count(given.text, &count) || count < least)
        refuse(NULL, "%s needs a whole number from %u up, not \"%s\"", given.name, least,
               given.text);
    return count;
}

static bool parse_boolean(const char *text, uint64_t *truth)
{
    static const char *const spellings[] = {"off", "on", "false", "true", "#f", "#t", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcasecmp(text, spellings[i]) == 0) {
            *truth = i % 2;
            return true;
        }
    return false;
}

static bool parse_setting(const struct gc_option *option, const char *text, int64_t *setting)
{
    if (option->type == GC_OPTION_CHOICE) {
        *setting = find_choice(option, text);
        return *setting >= 0;
    }
    const bool is_negative = option->minimum < 0 && text[0] == '-';
    text += is_negative;
    uint64_t number = 0;
    const bool is_parsed = option->type == GC_OPTION_BOOLEAN ? parse_boolean(text, &number)
                           : option->type == GC_OPTION_BYTES ? parse_size(text, &number)
                                                             : parse_count(text, &number);
    *setting = (int64_t)(is_negative ? -number : number);
    return is_parsed && number <= INT64_MAX &&
           (option->type == GC_OPTION_BOOLEAN ||
            (*setting >= option->minimum && *setting <= option->maximum));
}

static const struct gc_option *expect_gc_option(const char *key)
{
    const struct gc_option *option = gc_find_option(key);
    if (option)
        return option;
    struct spelling spelling = {.word = key};
    for (size_t i = 0; i < gc_option_count(); i++)
        consider_spelling(&spelling, gc_option_at(i)->name);
    refuse(spelling.nearest, "--gc-option: there is no option \"%s\"; the options are %s", key,
           name_gc_options().text);
}

/* ---- What each option does ------------------------------------------------------------------- */

static void add_step(struct options *options, struct step step)
{
    options->steps[options->step_count++] = step;
    options->has_expressions |= step.kind == STEP_EVALUATE || step.kind == STEP_PRINT;
}

static void evaluate(struct options *options, struct given given)
{
    add_step(options, (struct step){.kind = STEP_EVALUATE, .text = given.text});
}

static void print(struct options *options, struct given given)
{
    add_step(options, (struct step){.kind = STEP_PRINT, .text = given.text});
}

static void prepend_folder(struct options *options, struct given given)
{
    add_step(options, (struct step){.kind = STEP_PREPEND_FOLDER, .text = given.text});
}

static void append_folder(struct options *options, struct given given)
{
    add_step(options, (struct step){.kind = STEP_APPEND_FOLDER, .text = given.text});
}

static void add_feature(struct options *options, struct given given)
{
    if (!given.text[0])
        refuse(NULL, "%s needs the name of a feature", given.name);
    add_step(options, (struct step){.kind = STEP_ADD_FEATURE, .text = given.text});
}

static void choose_collector(struct options *options, struct given given)
{
    options->interpreter.heap.collector = gc_find_collector(given.text);
    if (options->interpreter.heap.collector)
        return;
    struct spelling spelling = {.word = given.text};
    for (size_t i = 0; i < gc_collector_count(); i++)
        consider_spelling(&spelling, gc_collector_name(gc_collector_at(i)));
    refuse(spelling.nearest, "%s: there is no collector \"%s\"; the collectors are %s", given.name,
           given.text, name_collectors().text);
}

static void fix_heap(struct options *options, struct given given)
{
    options->interpreter.heap.fixed_bytes = expect_size_from(given, LEAST_HEAP_BYTES);
}

static void limit_heap(struct options *options, struct given given)
{
    options->interpreter.heap.max_bytes = expect_size_from(given, LEAST_HEAP_BYTES);
}

static void limit_stack(struct options *options, struct given given)
{
    options->interpreter.max_stack_bytes = expect_size_from(given, LEAST_STACK_BYTES);
}

static void add_setting(struct options *options, const char *flag, const char *key,
                        const char *text)
{
    struct step step = {.kind = STEP_SET_GC_OPTION, .option = expect_gc_option(key)};
    if (!parse_setting(step.option, text, &step.setting))
        refuse(NULL, "%s: %s must be %s, not \"%s\"", flag, step.option->name,
               describe_settings(step.option, "on or off").text, text);
    add_step(options, step);
}

static void set_gc_option(struct options *options, struct given given)
{
    const char *equals = strchr(given.text, '=');
    if (!equals)
        refuse(NULL, "%s needs KEY=VALUE, not \"%s\"", given.name, given.text);
    char key[80];
    snprintf(key, sizeof key, "%.*s", (int)(equals - given.text), given.text);
    add_setting(options, given.name, key, equals + 1);
}

static void set_gc_threads(struct options *options, struct given given)
{
    add_setting(options, given.name, "threads", given.text);
}

static void stress(struct options *options, struct given given)
{
    options->interpreter.heap.stress_interval = expect_count_from(given, 1);
}

static void shuffle(struct options *options, struct given given)
{
    options->interpreter.heap.shuffle = true;
    options->interpreter.heap.shuffle_seed = expect_count_from(given, 0);
}

static const char *expect_file_name(struct given given)
{
    if (!given.text[0])
        refuse(NULL, "%s needs the name of a file", given.name);
    return given.text;
}

static void log_to(struct options *options, struct given given)
{
    options->gc_log = expect_file_name(given);
}

static void trace_to(struct options *options, struct given given)
{
    options->gc_trace = expect_file_name(given);
}

static void choose_maps(struct options *options, struct given given)
{
    uint64_t truth;
    if (!parse_boolean(given.text, &truth))
        refuse(NULL, "%s must be on or off, not \"%s\"", given.name, given.text);
    options->no_gc_log_maps = !truth;
}

static noreturn void exit_after_printing(void)
{
    if (fflush(standard_output()) == 0 && !ferror(standard_output()))
        exit(EXIT_SUCCESS);
    fprintf(standard_error(), "midden: standard output: %s\n", strerror(errno));
    exit(STATUS_ERROR);
}

static void show_version(void)
{
    print_versions();
    exit_after_printing();
}

static void show_help(void);

/* ---- The table ------------------------------------------------------------------------------- */

/* An option has a value and `take`, or else `act`, or else it sets the flag at `flag_offset`. */
struct option {
    const char *name;
    const char *value_name;
    const char *summary;
    void (*take)(struct options *options, struct given given);
    void (*act)(void);
    size_t flag_offset;
};

#define FLAG(field) .flag_offset = offsetof(struct options, field)

static const struct option table[] = {
    {"-e", "EXPR", "evaluate EXPR", .take = evaluate},
    {"-p", "EXPR", "evaluate EXPR and write the result", .take = print},
    {"-i", NULL, "enter the REPL after the program", FLAG(interactive)},
    {"-I", "DIR", "put DIR at the front of the library path", .take = prepend_folder},
    {"-A", "DIR", "put DIR at the end of the library path", .take = append_folder},
    {"-D", "FEATURE", "add FEATURE to those that cond-expand knows", .take = add_feature},
    {"--gc", "NAME", "start with this collector (auto)", .take = choose_collector},
    {"--heap", "SIZE", "use a heap of fixed size, such as 64M or 2G", .take = fix_heap},
    {"--max-heap", "SIZE", "limit the growing heap (a quarter of the memory)", .take = limit_heap},
    {"--max-stack", "SIZE", "limit the frames of a recursion (1G)", .take = limit_stack},
    {"--gc-threads", "N", "collect on up to N threads (one for each CPU)", .take = set_gc_threads},
    {"--gc-option", "KEY=VALUE", "set one of the collectors' options", .take = set_gc_option},
    {"--gc-stats", NULL, "print a summary on standard error at exit", FLAG(gc_stats)},
    {"--gc-log", "FILE", "write a line of JSON for each collection and switch", .take = log_to},
    {"--gc-log-maps", "on|off", "put maps of the heap's blocks in the log (on)",
     .take = choose_maps},
    {"--gc-trace", "FILE", "write the same events for Perfetto", .take = trace_to},
    {"--gc-stress", "N", "collect at every Nth allocation", .take = stress},
    {"--gc-shuffle", "SEED", "switch to a random collector after each collection", .take = shuffle},
    {"--gc-verify", NULL, "check the heap around each collection and switch",
     FLAG(interpreter.heap.verify)},
    {"--no-optimise", NULL, "compile without the optimiser", FLAG(interpreter.no_optimisation)},
    {"--help", NULL, "show this text", .act = show_help},
    {"--version", NULL, "show the version, and those of the libraries", .act = show_version},
};

static bool is_long(const char *name)
{
    return name[1] == '-';
}

/* "--heap=SIZE", "-e EXPR" */
static struct phrase show_form(const struct option *option)
{
    struct phrase form;
    const char *separator = is_long(option->name) ? "=" : " ";
    snprintf(form.text, sizeof form.text, "%s%s%s", option->name, option->take ? separator : "",
             option->take ? option->value_name : "");
    return form;
}

static void show_help(void)
{
    fputs("Usage: midden [OPTION...] [FILE [ARG...]]\n"
          "       midden compare [OPTION...] FILE [ARG...]   ranks the collectors on a program\n"
          "       midden report [OPTION...] LOG...           ranks and draws the runs in logs\n"
          "Runs a Scheme program on a heap whose collector can be switched while it runs.\n"
          "Without FILE: the REPL on a terminal, else the program on standard input.\n"
          "compare and report each have a --help of their own.\n"
          "\nOptions:\n",
          standard_output());
    for (size_t i = 0; i < COUNT_OF(table); i++)
        fprintf(standard_output(), "  %-22s %s\n", show_form(&table[i]).text, table[i].summary);
    fputs("\nCollectors:\n", standard_output());
    for (size_t i = 0; i < gc_collector_count(); i++)
        fprintf(standard_output(), "  %-22s %s\n", gc_collector_name(gc_collector_at(i)),
                gc_collector_summary(gc_collector_at(i)));
    fputs("\nKeys of --gc-option:\n", standard_output());
    for (size_t i = 0; i < gc_option_count(); i++)
        fprintf(standard_output(), "  %-22s %s\n", gc_option_at(i)->name, gc_option_at(i)->summary);
    fputs("\nEnvironment:\n"
          "  MIDDEN_GC              the collector to start with, unless --gc is given\n"
          "  MIDDEN_PATH            folders of libraries, separated by colons\n"
          "\nExit status: what exit was given; 2 for a wrong call or an unreadable file;\n"
          "70 for an uncaught error.\n",
          standard_output());
    exit_after_printing();
}

/* ---- Parsing --------------------------------------------------------------------------------- */

static const struct option *expect_option(const char *name)
{
    if (strcmp(name, "-h") == 0)
        name = "--help";
    struct spelling spelling = {.word = name};
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (strcmp(name, table[i].name) == 0)
            return &table[i];
        consider_spelling(&spelling, table[i].name);
    }
    refuse(spelling.nearest, "there is no option %s", name);
}

/* The shell splits `--heap=64 MB` in two. Returns the value, with such a unit joined on. */
static const char *join_unit(const char *number, char *const **rest, struct phrase *joined)
{
    const char *unit = **rest;
    uint64_t bytes;
    if (!unit || !is_size_unit(unit) || access(unit, F_OK) == 0)
        return number;
    snprintf(joined->text, sizeof joined->text, "%s%s", number, unit);
    if (!parse_size(joined->text, &bytes))
        return number;
    ++*rest;
    return joined->text;
}

/* Applies the option in `word`, whose value may be the next word. Returns the words left. */
static char *const *parse_option(struct options *options, const char *word, char *const *rest)
{
    const bool is_short = !is_long(word) && (word[2] == '\0' || strchr("IAD", word[1]));
    const size_t name_length = is_short ? 2 : strcspn(word, "=");
    char name[80];
    snprintf(name, sizeof name, "%.*s", (int)name_length, word);
    const struct option *option = expect_option(name);
    const char *text = word[name_length] ? word + name_length + !is_short : NULL;

    if (!option->take) {
        if (text)
            refuse(NULL, "%s takes no value", option->name);
        if (option->act)
            option->act();
        else
            *(bool *)((char *)options + option->flag_offset) = true;
        return rest;
    }
    if (!text && !*rest)
        refuse(NULL, "%s needs a value: %s", option->name, show_form(option).text);
    if (!text)
        text = *rest++;
    struct phrase joined;
    if (strcmp(option->value_name, "SIZE") == 0)
        text = join_unit(text, &rest, &joined);
    option->take(options, (struct given){option->name, text});
    return rest;
}

/* Only the part before any `=` counts. */
bool is_known_option(const char *word)
{
    const size_t length = strcspn(word, "=");
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strlen(table[i].name) == length && strncmp(word, table[i].name, length) == 0)
            return true;
    return false;
}

bool option_takes_value(const char *word)
{
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strcmp(word, table[i].name) == 0)
            return table[i].take != NULL;
    return false;
}

bool is_option(const char *word)
{
    return word && word[0] == '-' && word[1] != '\0' && strcmp(word, "--") != 0;
}

struct options parse_options(int argc, char *const *argv)
{
    struct options options = {.steps = calloc((size_t)argc + 1, sizeof *options.steps)};
    if (!options.steps) {
        perror("midden");
        exit(STATUS_ERROR);
    }
    char *const *words = argc > 0 ? argv + 1 : argv;
    while (is_option(*words))
        words = parse_option(&options, words[0], words + 1);
    if (*words && strcmp(*words, "--") == 0)
        words++;
    if (*words)
        options.program = *words++;
    options.arguments = words;

    const struct gc_config *heap = &options.interpreter.heap;
    if (heap->fixed_bytes && heap->max_bytes)
        refuse(NULL, "--heap fixes the heap's size and --max-heap lets it grow; give only one");
    const struct given variable = {"MIDDEN_GC", getenv("MIDDEN_GC")};
    if (!heap->collector && variable.text && variable.text[0])
        choose_collector(&options, variable);
    return options;
}

enum gc_status set_gc_options(const struct options *options, struct gc_mutator *heap)
{
    enum gc_status status = GC_OK;
    for (size_t i = 0; i < options->step_count && status == GC_OK; i++)
        if (options->steps[i].kind == STEP_SET_GC_OPTION)
            status = gc_set_option(heap, options->steps[i].option, options->steps[i].setting);
    return status;
}
