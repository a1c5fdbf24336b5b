/* lisp/repl/completion.c: what Tab offers, by the place of the cursor. */
#include "lisp/repl/completion.h"

#include "lisp/object/library.h"
#include "lisp/object/symbol.h"
#include "lisp/repl/commands.h"
#include "lisp/repl/names.h"
#include "lisp/vm/image.h"

#include <glob.h>
#include <limits.h>
#include <stdarg.h>

struct request {
    struct midden *vm;
    struct text text; /* up to the cursor; ends with a NUL */
    struct completion *completion;
};

static const char *word_of(const struct request *request)
{
    return request->text.bytes + request->completion->start;
}

PRINTF_LIKE(2) static void offer(const struct request *request, const char *format, ...)
{
    char word[PATH_MAX];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(word, sizeof word, format, arguments);
    va_end(arguments);
    if (strncmp(word, word_of(request), strlen(word_of(request))) == 0)
        add_to_set(&request->completion->words, word);
}

/* ---- Files and libraries --------------------------------------------------------------------- */

/* The paths that start with `folder` and then `start`. Those of folders end with a slash. */
static glob_t find_paths(const char *folder, const char *start)
{
    char plain[PATH_MAX], pattern[2 * PATH_MAX + 2];
    snprintf(plain, sizeof plain, "%s%s", folder, start);
    char *end = pattern;
    for (const char *next = plain; *next; next++) {
        if (strchr("\\*?[", *next))
            *end++ = '\\';
        *end++ = *next;
    }
    memcpy(end, "*", sizeof "*");
    glob_t paths = {0};
    (void)glob(pattern, GLOB_MARK, NULL, &paths);
    return paths;
}

static void offer_files(const struct request *request, const char *closing)
{
    glob_t paths = find_paths("", word_of(request));
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        const char *path = paths.gl_pathv[i];
        offer(request, "%s%s", path, path[strlen(path) - 1] == '/' ? "" : closing);
    }
    globfree(&paths);
}

static void replace_all(char *text, char from, char to)
{
    while ((text = strchr(text, from)))
        *text++ = to;
}

static void offer_library_files(const struct request *request, const char *folder)
{
    char root[PATH_MAX], start[PATH_MAX];
    snprintf(root, sizeof root, "%s/", folder);
    snprintf(start, sizeof start, "%s", word_of(request));
    replace_all(start, ' ', '/');
    glob_t paths = find_paths(root, start);
    for (size_t i = 0; i < paths.gl_pathc; i++) {
        char *name = paths.gl_pathv[i] + strlen(root);
        const char *suffix = strrchr(name, '.');
        const bool is_folder = name[strlen(name) - 1] == '/';
        replace_all(name, '/', ' ');
        if (is_folder)
            offer(request, "%s", name);
        else if (suffix && strcmp(suffix, ".sld") == 0)
            offer(request, "%.*s)", (int)(suffix - name), name);
    }
    globfree(&paths);
}

static void offer_libraries(const struct request *request)
{
    struct midden *vm = request->vm;
    for (struct catalogue_entry entry = {0}; next_catalogue_entry(vm, &entry);)
        if (!entry.name)
            offer(request, "%s)", entry.library);
    for (value rest = vm->roots[ROOT_LIBRARIES]; rest != NIL; rest = cdr(rest))
        if (!is_internal_library(as_library(car(rest))->key))
            offer(request, "%s)", symbol_name(as_library(car(rest))->key));
    for (value rest = vm->roots[ROOT_LIBRARY_PATH]; rest != NIL; rest = cdr(rest))
        offer_library_files(request, string_to_c(vm, car(rest)));
}

/* Whether the innermost list is an operand of `import`, or the first of `only` and its like. */
static bool is_library_name(struct text text, struct outline outline)
{
    static const char *const modifiers[] = {"only", "except", "prefix", "rename"};
    if (outline.depth < 2)
        return false;
    const struct outline outer = outline_of(text_before(text, outline.opener.start));
    for (size_t i = 0; i < COUNT_OF(modifiers); i++)
        if (lexeme_is(text, outer.first, modifiers[i]))
            return outer.items == 1 && is_library_name(text, outer);
    return lexeme_is(text, outer.first, "import");
}

/* ---- The collectors and their options -------------------------------------------------------- */

static void offer_collectors(const struct request *request, const char *quote)
{
    for (size_t i = 0; i < gc_collector_count(); i++)
        offer(request, "%s%s", quote, gc_collector_name(gc_collector_at(i)));
}

static void offer_settings(const struct request *request, struct lexeme key, const char *quote)
{
    const char *name =
        text_bytes(make_text(request->vm, request->text.bytes + key.start, key.end - key.start));
    const struct gc_option *option = gc_find_option(name + (name[0] == '\''));
    for (size_t i = 0; option && option->type == GC_OPTION_CHOICE && option->choices[i]; i++)
        offer(request, "%s%s", quote, option->choices[i]);
}

/* `call` is the outline of what precedes the word. A quote is supplied if nothing was typed. */
static void offer_gc_words(const struct request *request, struct outline call)
{
    const struct text text = request->text;
    const bool is_quoted = request->completion->start > 0 && word_of(request)[-1] == '\'';
    const char *quote = is_quoted ? "" : "'";
    const size_t place = call.items - is_quoted;
    const bool sets_option = lexeme_is(text, call.first, "gc-set-option");
    if (place == 1 && lexeme_is(text, call.first, "gc-set-algorithm"))
        offer_collectors(request, quote);
    if (place == 1 && (sets_option || lexeme_is(text, call.first, "gc-option")))
        for (size_t i = 0; i < gc_option_count(); i++)
            offer(request, "%s%s", quote, gc_option_at(i)->name);
    if (place == 2 && sets_option)
        offer_settings(request, call.second, quote);
}

/* ---- By place -------------------------------------------------------------------------------- */

static void complete_code(const struct request *request)
{
    const struct text text = request->text;
    struct completion *completion = request->completion;
    const struct outline outline = outline_of(text);
    const struct lexeme last = outline.last;
    if (last.kind == LEXEME_STRING && last.is_cut) {
        completion->start = last.start + 1;
        offer_files(request, "\"");
    } else if (is_library_name(text, outline)) {
        completion->start = outline.opener.end;
        offer_libraries(request);
    } else {
        if (last.kind == LEXEME_ATOM && last.end == text.size)
            completion->start = last.start + strspn(text.bytes + last.start, "'`,@");
        offer_gc_words(request, outline_of(text_before(text, completion->start)));
        if (completion->words.count == 0)
            gather_names(request->vm, word_of(request), false, &completion->words);
    }
}

static void complete_command(const struct request *request, struct lexeme head)
{
    if (head.end == request->text.size) {
        request->completion->start = head.start;
        for (const struct command *command = repl_commands; command->name; command++)
            offer(request, ",%s%s", command->name, command->takes == TAKES_NOTHING ? "" : " ");
        return;
    }
    const struct command *command = find_command(
        (struct text){request->text.bytes + head.start + 1, head.end - head.start - 1});
    const struct lexeme argument = next_lexeme(request->text, head.end);
    if (!command || command->takes == TAKES_CODE || argument.kind == LEXEME_STRING) {
        complete_code(request);
        return;
    }
    request->completion->start = argument.start;
    if (command->takes == TAKES_FILE)
        offer_files(request, "");
    if (command->takes == TAKES_COLLECTOR)
        offer_collectors(request, "");
    if (command->takes == TAKES_SWITCH) {
        offer(request, "on");
        offer(request, "off");
    }
}

static void complete(struct midden *vm, void *context)
{
    struct request *request = context;
    request->text.bytes = text_bytes(make_text(vm, request->text.bytes, request->text.size));
    const struct lexeme head = next_lexeme(request->text, 0);
    if (head.kind == LEXEME_ATOM && request->text.bytes[head.start] == ',')
        complete_command(request, head);
    else
        complete_code(request);
}

void complete_at_prompt(struct text text, struct completion *completion, void *context)
{
    (void)try_call(context, complete, &(struct request){context, text, completion});
}
