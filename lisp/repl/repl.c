/* lisp/repl/repl.c: the read-eval-print loop.
 *
 * An entry is gathered until the reader finds nothing left open. It comes from the editor or, line
 * by line, from the standard input port. A pasted one may hold many forms and commands.
 */
#include "lisp/repl/repl.h"

#include "lisp/cli/options.h"
#include "lisp/object/global.h"
#include "lisp/port/port.h"
#include "lisp/read/read.h"
#include "lisp/repl/commands.h"
#include "lisp/repl/completion.h"
#include "lisp/repl/editor.h"
#include "lisp/repl/results.h"
#include "lisp/toplevel/toplevel.h"

#include <ctype.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    REGION_GAP_MS = 50
};

struct repl {
    const struct console *console;
    struct repl_state state;
    bool has_editor;
    char *entry; /* from malloc, so that what was typed outlasts a full heap */
    size_t entry_size;
    enum editor_result last_read;
};

/* ---- Reading --------------------------------------------------------------------------------- */

static void add_line(struct midden *vm, struct repl *repl, const char *line, size_t size)
{
    char *entry = realloc(repl->entry, repl->entry_size + size + sizeof "\n");
    if (!entry)
        raise_out_of_memory(vm);
    repl->entry = entry;
    memcpy(entry + repl->entry_size, line, size);
    repl->entry_size += size;
    if (size == 0 || line[size - 1] != '\n')
        entry[repl->entry_size++] = '\n';
    entry[repl->entry_size] = '\0';
}

/* An editor sends a region in several writes, and so the next may be a moment away. */
static bool more_is_coming(struct midden *vm, value input)
{
    return port_is_ready(vm, input) ||
           poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, REGION_GAP_MS) > 0;
}

static enum editor_result read_plain_line(struct midden *vm, struct repl *repl, const char *prompt)
{
    const struct console *console = repl->console;
    if (!port_has(console->input, PORT_OPEN))
        return EDITOR_END;
    if (isatty(STDIN_FILENO) && !more_is_coming(vm, console->input))
        port_write_c(vm, console->errors, prompt);
    const value line = port_read_line(vm, console->input);
    if (line == END_OF_FILE)
        return EDITOR_END;
    const value text = string_to_text(vm, line);
    add_line(vm, repl, text_bytes(text), text_size(text));
    return EDITOR_LINE;
}

static enum editor_result read_line(struct midden *vm, struct repl *repl)
{
    const char *prompt = repl->entry_size == 0 ? "> " : "  ";
    if (!repl->has_editor)
        return read_plain_line(vm, repl, prompt);
    const char *line;
    const enum editor_result result = editor_read(prompt, &line);
    if (result == EDITOR_LINE)
        add_line(vm, repl, line, strlen(line));
    return result;
}

static value entry_text(struct midden *vm, const struct repl *repl)
{
    return string_from_utf8(vm, repl->entry, repl->entry_size);
}

static void parse_entry(struct midden *vm, void *repl)
{
    read_program(vm, entry_text(vm, repl), 0, false, FALSE);
}

/* Any other fault shows again when the entry is run, and is reported then. */
static bool is_incomplete(struct midden *vm, struct repl *repl)
{
    return try_call(vm, parse_entry, repl) == UNWIND_ERROR &&
           is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_INCOMPLETE);
}

static void read_entry(struct midden *vm, void *context)
{
    struct repl *repl = context;
    repl->entry_size = 0;
    console_end_line(repl->console);
    do
        repl->last_read = read_line(vm, repl);
    while (repl->last_read == EDITOR_LINE && is_incomplete(vm, repl));
}

static void remember_entry(struct repl *repl)
{
    size_t size = repl->entry_size;
    while (size > 0 && isspace((unsigned char)repl->entry[size - 1]))
        size--;
    if (size == 0)
        return;
    const char after = repl->entry[size];
    repl->entry[size] = '\0';
    editor_remember(repl->entry);
    repl->entry[size] = after;
}

/* ---- Evaluating ------------------------------------------------------------------------------ */

/* Where the forms from `start` on end: at a command, or with the text. */
static size_t end_of_forms(struct text text, size_t start)
{
    for (struct lexeme at = next_lexeme(text, start); at.kind; at = next_lexeme(text, start)) {
        if (text.bytes[at.start] == ',' && at.start == line_start(text, at.start))
            return at.start;
        start = end_of_datum(text, at);
        if (start == 0)
            break;
    }
    return text.size;
}

/* A command takes its line, and the lines of any list that opens there. */
static size_t end_of_command(struct text text, size_t start)
{
    size_t end = line_end(text, start);
    while (end < text.size &&
           is_unfinished(outline_of((struct text){text.bytes + start, end - start})))
        end = line_end(text, end + 1);
    return end;
}

static void run_entry(struct midden *vm, void *context)
{
    struct repl *repl = context;
    const struct text entry = {repl->entry, repl->entry_size};
    mark_environment(interaction_environment(vm), ENVIRONMENT_OPEN | ENVIRONMENT_INTERACTIVE);
    for (size_t done = 0; next_lexeme(entry, done).kind;) {
        const size_t first = next_lexeme(entry, done).start;
        const bool is_command = entry.bytes[first] == ',';
        const size_t start = is_command ? first : line_start(entry, first);
        done = is_command ? end_of_command(entry, start) : end_of_forms(entry, start);
        vm->who = NULL;
        (is_command ? run_repl_command : evaluate_and_show)(
            &repl->state, (struct text){entry.bytes + start, done - start});
    }
}

static void announce_interrupt(struct midden *vm, void *context)
{
    const struct console *console = context;
    port_flush(vm, console->output);
    port_write_c(vm, console->errors, "\ninterrupted\n");
}

/* The entry may have dropped the data that filled the heap. Between entries the C stack is at its
 * shallowest, so this is when a stale word is least likely to keep that data. */
static void collect_after_exhaustion(struct midden *vm, __attribute__((unused)) void *context)
{
    gc_collect(vm->heap, GC_FULL);
    const struct gc_stats stats = gc_read_stats(vm->heap);
    vm->is_short_of_memory = stats.used_bytes > stats.max_heap_bytes / 2;
}

/* Makes ready for the next entry, however the last one ended. False if the program has exited. */
static bool recover(const struct console *console, enum unwind ending)
{
    while (ending == UNWIND_ERROR || ending == UNWIND_INTERRUPT) {
        if (ending == UNWIND_INTERRUPT)
            console_try(console, announce_interrupt, (void *)console);
        const struct departure departure = leave_extents(console->vm, NIL);
        ending = console_show_error(console, departure.ending);
        if (!departure.can_go_on)
            break;
    }
    if (console->vm->is_short_of_memory)
        console_try(console, collect_after_exhaustion, NULL);
    return ending != UNWIND_EXIT && console_flush_ports(console) != UNWIND_EXIT;
}

static enum unwind loop(struct repl *repl, enum unwind ending)
{
    const struct console *console = repl->console;
    while (recover(console, ending)) {
        ending = console_try(console, read_entry, repl);
        if (ending == UNWIND_INTERRUPT)
            continue;
        if (ending != UNWIND_NONE || (repl->last_read == EDITOR_END && repl->entry_size == 0))
            return ending;
        if (repl->has_editor)
            remember_entry(repl);
        if (repl->last_read == EDITOR_CANCELLED)
            continue;
        console->vm->interrupted = 0; /* a late Ctrl-C was not meant for this entry */
        erase_dead_frames();
        ending = console_try(console, run_entry, repl);
        if (ending == UNWIND_INTERRUPT && repl->has_editor)
            editor_drop_input();
    }
    return UNWIND_EXIT;
}

static void greet(struct midden *vm, void *context)
{
    const struct console *console = context;
    console_end_line(console);
    port_printf(vm, console->errors,
                "midden " MIDDEN_VERSION ", collector %s. Type ,help for help.\n",
                gc_collector_name(gc_current_collector(vm->heap)));
}

enum unwind run_repl(const struct console *console, enum unwind ending)
{
    struct repl repl = {
        .console = console,
        .state = {console, .first_result = 1, .next_result = 1, .traced = NIL},
        .has_editor = editor_open(complete_at_prompt, console->vm),
    };
    if (isatty(STDIN_FILENO))
        console_try(console, greet, (void *)console);
    ending = loop(&repl, ending);
    stop_watching(&repl.state);
    if (repl.has_editor)
        editor_close();
    free(repl.entry);
    return ending;
}
