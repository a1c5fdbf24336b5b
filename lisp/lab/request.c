#include "lisp/lab/request.h"

#include "lisp/cli/options.h"
#include "lisp/cli/size.h"
#include "lisp/cli/streams.h"
#include "lisp/diagnostics/spelling.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/messages.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    DEFAULT_RUNS = 5,
    MOST_RUNS = 1000000,
    GREATEST_MULTIPLE = 10000,
};

void add_word(struct words *words, const char *word)
{
    words->items = need(reallocarray(words->items, words->count + 2, sizeof(const char *)));
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
}

static struct words no_words(void)
{
    return (struct words){need(calloc(1, sizeof(const char *))), 0};
}

/* ---- What each option does ------------------------------------------------------------------- */

/* Lets midden's own parser judge a value, so that the messages are the same. */
static struct gc_config judge(const char *option, const char *text)
{
    const char *const words[] = {"midden", "--gc=zero", option, text, NULL};
    const struct options options = parse_options(COUNT_OF(words) - 1, (char *const *)words);
    free(options.steps);
    return options.interpreter.heap;
}

static void add_collector(struct request *request, const char *text)
{
    const char *const name = gc_collector_name(judge("--gc", text).collector);
    for (size_t i = 0; i < request->collectors.count; i++)
        if (strcmp(request->collectors.items[i], name) == 0)
            return;
    add_word(&request->collectors, name);
}

static void add_usual_collectors(struct request *request)
{
    for (size_t i = 0; i < gc_collector_count(); i++)
        if (gc_collector_at(i) != gc_find_collector("zero"))
            add_collector(request, gc_collector_name(gc_collector_at(i)));
}

static void choose_collector(struct request *request, const char *text)
{
    if (strcasecmp(text, "all") == 0)
        add_usual_collectors(request);
    else
        add_collector(request, text);
}

static void choose_heap(struct request *request, const char *text)
{
    struct heap_choice heap = {.label = "grow"};
    char *end;
    const double number = strtod(text, &end);
    uint64_t bytes;
    if (parse_size(text, &bytes)) {
        heap.bytes = judge("--heap", text).fixed_bytes;
        snprintf(heap.label, sizeof heap.label, "%s", format_size(heap.bytes).text);
    } else if (strcasecmp(end, "x") == 0 && number >= 0.01 && number <= GREATEST_MULTIPLE) {
        heap.multiple = number;
        snprintf(heap.label, sizeof heap.label, "%gx", number);
    } else if (strcasecmp(text, "grow") != 0 && strcasecmp(text, "growing") != 0) {
        give_up("--heap needs sizes such as 64M, multiples of the least heap such as 2x, or grow, "
                "not \"%s\"",
                text);
    }
    request->heaps = need(reallocarray(request->heaps, request->heap_count + 1, sizeof heap));
    request->heaps[request->heap_count++] = heap;
}

static void set_runs(struct request *request, const char *text)
{
    uint64_t runs;
    if (!parse_count(text, &runs) || runs < 1 || runs > MOST_RUNS)
        give_up("--runs needs a whole number from 1 to %d, not \"%s\"", MOST_RUNS, text);
    request->runs = runs;
}

static void set_timeout(struct request *request, const char *text)
{
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"h", 3600}};
    char *end;
    const double number = strtod(text, &end);
    request->timeout = 0;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strcmp(end, units[i].name) == 0 && number > 0 && number < 1e9)
            request->timeout = number * units[i].seconds;
    if (request->timeout == 0)
        give_up("--timeout needs a time such as 30, 0.5, 200ms or 5m, not \"%s\"", text);
}

static void set_midden(struct request *request, const char *text)
{
    free(request->midden);
    request->midden = need(strdup(text));
}

/* ---- The table ------------------------------------------------------------------------------- */

/* Without `take`, an option sets the text at `offset`, or the flag there if it has no value. */
struct lab_option {
    const char *name;
    const char *value_name;
    const char *summary;
    void (*take)(struct request *request, const char *text);
    size_t offset;
    bool is_list;
    bool is_for_report; /* as well */
};

#define AT(field) .offset = offsetof(struct request, field)

static const struct lab_option table[] = {
    {"--gc", "A,B,...", "the collectors (all, which leaves out zero)", choose_collector,
     .is_list = true},
    {"--heap", "A,B,...", "sizes (64M), multiples of the least heap (2x) or grow (grow)",
     choose_heap, .is_list = true},
    {"--max-heap", "SIZE", "limit the growing heap", AT(max_heap)},
    {"--runs", "N", "runs of each collector in each heap (5)", .take = set_runs},
    {"--timeout", "SECONDS", "stop and mark a run that takes longer", .take = set_timeout},
    {"--ignore-output", NULL, "do not check that all runs print the same", AT(ignores_output)},
    {"--json", "FILE", "save the results, with the figures of each run",
     AT(outputs.paths[OUTPUT_JSON]), .is_for_report = true},
    {"--csv", "FILE", "write a row for each run", AT(outputs.paths[OUTPUT_CSV]),
     .is_for_report = true},
    {"--html", "FILE", "write a page of charts that works offline", AT(outputs.paths[OUTPUT_HTML]),
     .is_for_report = true},
    {"--commands", NULL, "print a shell command for each run instead", AT(wants_commands)},
    {"--logs", "DIR", "where those commands write their logs (here)", AT(log_folder)},
    {"--midden", "COMMAND", "run this midden (the one that compares)", .take = set_midden},
};

static noreturn void show_help(bool is_report)
{
    fputs(is_report
              ? "Usage: midden report [OPTION...] LOG...\n"
                "Ranks the runs in logs of --gc-log, folders of *.log, and results of --json.\n"
              : "Usage: midden compare [OPTION...] FILE [ARG...]\n"
                "Runs a program under each collector and heap size, and ranks them.\n"
                "Standard input and the arguments reach every run. Ctrl-C keeps the results "
                "so far.\n",
          standard_output());
    fputs("\nOptions:\n", standard_output());
    for (const struct lab_option *option = table; option < table + COUNT_OF(table); option++)
        if (!is_report || option->is_for_report)
            fprintf(standard_output(), "  %s%c%-*s %s\n", option->name,
                    option->value_name ? '=' : ' ', 17 - (int)strlen(option->name),
                    option->value_name ? option->value_name : "", option->summary);
    if (!is_report)
        fputs("Other options of midden, such as --gc-option, --gc-threads and -I, "
              "go to every run.\n",
              standard_output());
    fprintf(standard_output(),
            "\nExit status: %s2 for a wrong call or an unreadable file;\n"
            "70 if the results could not be written.\n",
            is_report ? "" : "1 if the runs printed different things or none finished;\n");
    _exit(fflush(standard_output()) == 0 ? EXIT_SUCCESS : STATUS_ERROR);
}

/* ---- Parsing --------------------------------------------------------------------------------- */

static const struct lab_option *find_option(const char *word)
{
    const size_t length = strcspn(word, "=");
    for (const struct lab_option *option = table; option < table + COUNT_OF(table); option++)
        if (strlen(option->name) == length && strncmp(word, option->name, length) == 0)
            return option;
    return NULL;
}

static void take_list(struct request *request, const struct lab_option *option, const char *text)
{
    do {
        text += strspn(text, " ");
        const size_t length = strcspn(text, ",");
        char item[80];
        snprintf(item, sizeof item, "%.*s", (int)length, text);
        option->take(request, item);
        text += length;
    } while (*text++);
}

/* Each of these two returns the words left. */
static char *const *take_option(struct request *request, const struct lab_option *option,
                                char *const *words)
{
    const char *const equals = strchr(*words++, '=');
    void *const field = (char *)request + option->offset;
    if (!option->value_name) {
        if (equals)
            give_up("%s takes no value", option->name);
        *(bool *)field = true;
        return words;
    }
    const char *const text = equals ? equals + 1 : *words++;
    if (!text || !text[0] || (!equals && strncmp(text, "--", 2) == 0))
        give_up("%s needs a value: %s=%s", option->name, option->name, option->value_name);
    if (option->is_list)
        take_list(request, option, text);
    else if (option->take)
        option->take(request, text);
    else
        *(const char **)field = text;
    return words;
}

static char *const *pass_option_on(struct request *request, char *const *words)
{
    const bool takes_next = option_takes_value(*words) && words[1];
    add_word(&request->options, *words++);
    if (takes_next)
        add_word(&request->options, *words++);
    return words;
}

static void refuse_if_misspelt(const char *word, bool is_report)
{
    char name[80];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    struct spelling spelling = {.word = name};
    for (const struct lab_option *option = table; option < table + COUNT_OF(table); option++)
        if (!is_report || option->is_for_report)
            consider_spelling(&spelling, option->name);
    if (spelling.nearest)
        give_up("there is no option %s; did you mean %s?", name, spelling.nearest);
    if (is_report)
        give_up("report has no option %s; try midden report --help", name);
}

static char *const *parse_option(struct request *request, char *const *words, bool is_report)
{
    if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0)
        show_help(is_report);
    const struct lab_option *const option = find_option(*words);
    if (option && (!is_report || option->is_for_report))
        return take_option(request, option, words);
    if (is_report || (words[0][1] == '-' && !is_known_option(*words)))
        refuse_if_misspelt(*words, is_report);
    return pass_option_on(request, words);
}

/* Returns whether they hold something to run. */
static bool check_passed_options(const struct request *request)
{
    struct words words = no_words();
    add_word(&words, "midden");
    add_word(&words, "--gc=zero");
    for (size_t i = 0; i < request->options.count; i++)
        add_word(&words, request->options.items[i]);
    const struct options options = parse_options((int)words.count, (char *const *)words.items);
    free(options.steps);
    free(words.items);
    if (options.interactive)
        give_up("compare cannot run the REPL; leave out -i");
    if (options.gc_log || options.gc_trace)
        give_up("all runs would write to one file, so compare takes neither --gc-log nor "
                "--gc-trace; --json keeps logs, and --commands writes one for each run");
    return options.has_expressions;
}

static void check_program(const char *program)
{
    struct stat file;
    if (strcmp(program, "-") == 0)
        return;
    if (stat(program, &file) != 0 || access(program, R_OK) != 0)
        give_up("cannot read \"%s\": %s", program, strerror(errno));
    if (!S_ISREG(file.st_mode))
        give_up("cannot read \"%s\" once for each run: it is not a plain file", program);
}

static void check_combination(const struct request *request)
{
    bool has_growing_heap = false;
    for (size_t i = 0; i < request->heap_count; i++)
        has_growing_heap |= !request->heaps[i].bytes && request->heaps[i].multiple == 0;
    if (request->max_heap)
        judge("--max-heap", request->max_heap);
    if (request->max_heap && !has_growing_heap)
        give_up("--max-heap limits the growing heap; add grow to --heap, or leave it out");
    if (request->log_folder && !request->wants_commands)
        give_up("--logs goes with --commands");
    if (request->wants_commands &&
        (outputs_hold_logs(&request->outputs) || request->outputs.paths[OUTPUT_CSV]))
        give_up("--commands has no results to write; give --json, --csv and --html to midden "
                "report, with the logs");
    for (const char *const *argument = request->arguments; *argument; argument++)
        if (find_option(*argument))
            warn_user("%s follows the file, so it goes to the program and not to compare",
                      *argument);
}

struct request parse_compare(char *const *words)
{
    struct request request = {.runs = DEFAULT_RUNS, .options = no_words()};
    while (*words && is_option(*words))
        words = parse_option(&request, words, false);
    if (*words && strcmp(*words, "--") == 0)
        words++;
    if (*words)
        request.program = *words++;
    request.arguments = (const char *const *)words;

    if (!check_passed_options(&request) && !request.program)
        give_up("compare needs a program; try midden compare --help");
    if (request.program)
        check_program(request.program);
    if (request.collectors.count == 0)
        add_usual_collectors(&request);
    if (request.heap_count == 0)
        choose_heap(&request, "grow");
    if (!request.midden)
        request.midden = realpath("/proc/self/exe", NULL);
    if (!request.midden)
        set_midden(&request, program_invocation_name);
    check_combination(&request);
    return request;
}

struct request parse_report(char *const *words)
{
    struct request request = {0};
    for (bool has_options = true; *words;) {
        if (has_options && is_option(*words))
            words = parse_option(&request, words, true);
        else if (has_options && strcmp(*words, "--") == 0)
            has_options = false, words++;
        else
            add_word(&request.files, *words++);
    }
    if (request.files.count == 0)
        give_up("report needs a log or saved results; try midden report --help");
    return request;
}

void free_request(struct request *request)
{
    free(request->files.items);
    free(request->collectors.items);
    free(request->options.items);
    free(request->heaps);
    free(request->midden);
}

/* ---- The command of a run -------------------------------------------------------------------- */

static void add_copies(struct words *command, const char *const *words)
{
    for (; *words; words++)
        add_word(command, need(strdup(*words)));
}

struct words command_for(const struct request *request, const struct trial *trial, const char *log)
{
    struct words command = {0};
    add_word(&command, need(strdup(request->midden)));
    add_copies(&command, request->options.items);
    add_word(&command, formatted("--gc=%s", trial->collector));
    if (trial->heap)
        add_word(&command, formatted("--heap=%s", exact_size(trial->heap).text));
    else if (request->max_heap)
        add_word(&command, formatted("--max-heap=%s", request->max_heap));
    add_word(&command, formatted("--gc-log=%s", log));
    add_word(&command, formatted("--gc-log-maps=%s", trial->with_maps ? "on" : "off"));
    if (request->program && request->program[0] == '-')
        add_word(&command, formatted("--"));
    add_copies(&command, (const char *const[]){request->program, NULL});
    add_copies(&command, request->arguments);
    return command;
}

void free_command(struct words *command)
{
    for (size_t i = 0; i < command->count; i++)
        free((char *)command->items[i]);
    free(command->items);
}

struct phrase exact_size(uint64_t bytes)
{
    static const char *const units[] = {"", "K", "M", "G"};
    size_t unit = 0;
    for (; bytes % 1024 == 0 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1024;
    struct phrase size;
    snprintf(size.text, sizeof size.text, "%" PRIu64 "%s", bytes, units[unit]);
    return size;
}
