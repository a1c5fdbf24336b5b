/* lisp/repl/editor.c: the editor of forms. editline keeps the text and interprets the keys;
 * screen.c draws it.
 */
#include "lisp/repl/editor.h"

#include "lisp/port/terminal.h"
#include "lisp/repl/history.h"
#include "lisp/repl/keys.h"

#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>
#include <unistr.h>

enum {
    HISTORY_ENTRIES = 10000,
    MOST_CHARACTER_BYTES = 4,
};

static struct editor the_editor;

/* ---- The form -------------------------------------------------------------------------------- */

struct text read_form(struct editor *editor)
{
    const LineInfoW *line = editor->library->el_wline(editor->line);
    const size_t length = (size_t)(line->lastchar - line->buffer);
    char *form = realloc(editor->form, MOST_CHARACTER_BYTES * length + 1);
    editor->cursor = 0;
    if (!form)
        return (struct text){"", 0};
    editor->form = form;
    size_t size = 0;
    for (const wchar_t *at = line->buffer; at < line->lastchar; at++) {
        const int bytes = u8_uctomb((uint8_t *)form + size, (ucs4_t)*at, MOST_CHARACTER_BYTES);
        size += bytes > 0 && *at ? (size_t)bytes : 0;
        if (at < line->cursor)
            editor->cursor = size;
    }
    form[size] = '\0';
    return (struct text){form, size};
}

void leave_form(struct editor *editor, const char *ending)
{
    const char *form = editor->form ? editor->form : "";
    finish_form(&editor->screen, editor->prompt, (struct text){form, strlen(form)});
    fputs(ending, stdout);
}

/* ---- The terminal ---------------------------------------------------------------------------- */

/* Before the prompt shows, or a key typed at once would still be the terminal's to echo. The escape
 * sequence asks the terminal to put brackets around a paste. */
static void take_terminal(struct editor *editor)
{
    hold_signals(&editor->keyboard);
    editor->library->el_set(editor->line, EL_PREP_TERM, 1);
    fputs("\033[?2004h", stdout);
}

static void give_terminal_back(struct editor *editor, const char *ending)
{
    leave_form(editor, ending);
    fputs("\033[?2004l\n", stdout);
    fflush(stdout);
    editor->library->el_set(editor->line, EL_PREP_TERM, 0);
    release_signals(&editor->keyboard);
}

static bool next_character(struct editor *editor, wchar_t *key)
{
    while (editor->result != EDITOR_CANCELLED) {
        if (!keys_are_waiting(&editor->keyboard)) {
            const struct text form = read_form(editor);
            draw_form(&editor->screen, editor->prompt, form, editor->cursor);
        }
        int signal;
        const enum keyboard_event event = wait_for_keyboard(&editor->keyboard, key, &signal);
        if (event != KEYBOARD_SIGNAL)
            return event == KEYBOARD_KEY;
        read_form(editor);
        if (signal == SIGINT) {
            drop_held_keys(&editor->keyboard);
            editor->result = EDITOR_CANCELLED;
        } else if (signal == SIGWINCH) {
            erase_form(&editor->screen);
        } else {
            give_terminal_back(editor, "");
            raise(signal);
            take_terminal(editor);
        }
    }
    return false;
}

static bool finish_key(struct editor *editor, struct key *key, wchar_t character)
{
    for (;;) {
        /* In vi's modes ESC is a key of its own, and only starts sequences. */
        const bool is_alone =
            editor->is_vi && key->length == 1 && character != L'[' && character != L'O';
        const enum key_progress progress = is_alone ? KEY_BROKEN : add_to_key(key, character);
        if (progress == KEY_BROKEN)
            put_key_back(&editor->keyboard, character);
        if (progress != KEY_UNFINISHED || !keys_come_soon(&editor->keyboard))
            return true;
        if (!next_character(editor, &character))
            return false;
    }
}

bool next_key(struct editor *editor, struct key *key)
{
    *key = (struct key){0};
    wchar_t character;
    return next_character(editor, &character) && finish_key(editor, key, character);
}

/* As in Emacs, ESC and then a key is that key with Alt, however long it takes. */
static bool next_key_with_prefix(struct editor *editor, struct key *key)
{
    if (!next_key(editor, key))
        return false;
    wchar_t character;
    return editor->is_vi || !is_escape(key) ||
           (next_character(editor, &character) && finish_key(editor, key, character));
}

static int give_character(__attribute__((unused)) EditLine *line, wchar_t *character)
{
    struct editor *editor = &the_editor;
    *character = L'\0';
    for (struct key key; editor->given == editor->key.length; offer_key(editor, key))
        if (!next_key_with_prefix(editor, &key))
            return 0;
    *character = editor->key.characters[editor->given++];
    return 1;
}

enum editor_result editor_read(const char *prompt, const char **text)
{
    struct editor *editor = &the_editor;
    editor->prompt = prompt;
    editor->result = EDITOR_END;
    editor->steps_back = 0;
    take_terminal(editor);
    int length;
    editor->library->el_wgets(editor->line, &length);
    if (editor->result == EDITOR_END)
        read_form(editor);
    give_terminal_back(editor, editor->result == EDITOR_CANCELLED ? "^C" : "");
    *text = editor->form ? editor->form : "";
    return editor->result;
}

void editor_drop_input(void)
{
    drop_held_keys(&the_editor.keyboard);
}

/* ---- History --------------------------------------------------------------------------------- */

static void recall_entry(const char *entry, void *context)
{
    const struct editor *editor = context;
    HistEvent event;
    editor->library->history(editor->history, &event, H_ENTER, entry);
}

static void start_history(struct editor *editor)
{
    HistEvent event;
    editor->library->history(editor->history, &event, H_SETSIZE, HISTORY_ENTRIES);
    editor->library->history(editor->history, &event, H_SETUNIQUE, 1);
    editor->library->el_set(editor->line, EL_HIST, editor->library->history, editor->history);
    load_history(recall_entry, editor);
}

void editor_remember(const char *entry)
{
    HistEvent event;
    if (the_editor.library->history(the_editor.history, &event, H_FIRST) == 0 &&
        strcmp(event.str, entry) == 0)
        return;
    recall_entry(entry, &the_editor);
    append_to_history(entry);
}

/* ---- Opening and closing --------------------------------------------------------------------- */

/* editline follows the locale, and midden reads UTF-8 whatever that is. */
static void use_utf8(void)
{
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        setlocale(LC_CTYPE, "C.UTF-8");
}

static bool start_editline(struct editor *editor)
{
    const struct editline_library *library = editor->library;
    editor->sink = fopen("/dev/null", "we");
    if (!open_keyboard(&editor->keyboard) || !editor->sink)
        return false;
    /* It complains of a terminal that it does not know, although it never draws on it. */
    editor->line = library->el_init_fd("midden", stdin, editor->sink, editor->sink, STDIN_FILENO,
                                       STDOUT_FILENO, STDERR_FILENO);
    editor->history = library->history_init();
    if (!editor->line || !editor->history)
        return false;
    library->el_set(editor->line, EL_SETFP, STDERR_FILENO, stderr);
    library->el_set(editor->line, EL_CLIENTDATA, editor);
    library->el_wset(editor->line, EL_GETCFN, give_character);
    start_history(editor);
    add_commands(editor);
    bind_keys(editor);
    int is_wanted = 1;
    library->el_get(editor->line, EL_EDITMODE, &is_wanted);
    return is_wanted;
}

/* Emacs does the editing there, whatever it was told to set TERM to. */
static bool is_in_emacs_buffer(void)
{
    const char *inside = getenv("INSIDE_EMACS");
    return inside && strstr(inside, "comint");
}

bool editor_open(completion_function *complete, void *context)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO) || !terminal_is_capable() ||
        is_in_emacs_buffer())
        return false;
    the_editor = (struct editor){
        .library = load_editline(), .complete = complete, .completion_context = context};
    if (!the_editor.library) {
        fputs("midden: libedit is not installed, so there is no line editing and no history\n",
              stderr);
        return false;
    }
    use_utf8();
    if (start_editline(&the_editor))
        return true;
    editor_close();
    return false;
}

void editor_close(void)
{
    const struct editor *editor = &the_editor;
    if (editor->line)
        editor->library->el_end(editor->line);
    if (editor->history)
        editor->library->history_end(editor->history);
    if (editor->sink)
        fclose(editor->sink);
    close_keyboard(&the_editor.keyboard);
    free(editor->form);
    free(editor->draft);
}
