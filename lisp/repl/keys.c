/* lisp/repl/keys.c: what the keys do beyond editline's own commands. */
#include "lisp/repl/keys.h"

#include "lisp/port/terminal.h"

#include <stdlib.h>
#include <sys/param.h>
#include <sys/ttydefaults.h>
#include <unistd.h>
#include <unistr.h>

/* ---- Changing the form. Places are in the form as read_form() last gave it. ------------------ */

static int characters_between(const struct editor *editor, size_t start, size_t end)
{
    return (int)u8_mbsnlen((const uint8_t *)editor->form + start, end - start);
}

static void move_to(struct editor *editor, size_t place)
{
    editor->library->el_cursor(
        editor->line, place < editor->cursor ? -characters_between(editor, place, editor->cursor)
                                             : characters_between(editor, editor->cursor, place));
    editor->cursor = place;
}

static void delete_between(struct editor *editor, size_t start, size_t end)
{
    move_to(editor, end);
    editor->library->el_deletestr(editor->line, characters_between(editor, start, end));
}

static void insert_character(const struct editor *editor, wchar_t character)
{
    editor->library->el_winsertstr(editor->line, (const wchar_t[]){character, L'\0'});
}

static void insert_bytes(const struct editor *editor, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        ucs4_t character;
        at += (size_t)u8_mbtouc(&character, (const uint8_t *)bytes + at, size - at);
        insert_character(editor, (wchar_t)character);
    }
}

/* ---- Lines ----------------------------------------------------------------------------------- */

static void indent_line(struct editor *editor, struct text form)
{
    const size_t start = line_start(form, editor->cursor);
    if (outline_of(text_before(form, start)).last.is_cut)
        return;
    const size_t columns = indentation_after(text_before(form, start));
    delete_between(editor, start, start + strspn(form.bytes + start, " \t"));
    for (size_t i = 0; i < columns; i++)
        insert_character(editor, L' ');
}

/* What is pasted has its own indentation. */
static void break_line(struct editor *editor, __attribute__((unused)) struct text form)
{
    insert_character(editor, L'\n');
    if (!keys_are_waiting(&editor->keyboard))
        indent_line(editor, read_form(editor));
}

static void accept_or_break(struct editor *editor, struct text form)
{
    if (is_unfinished(outline_of(form))) {
        break_line(editor, form);
        return;
    }
    hold_rest_of_paste(&editor->keyboard);
    editor->result = EDITOR_LINE;
}

static void go_to_line_start(struct editor *editor, struct text form)
{
    move_to(editor, line_start(form, editor->cursor));
}

static void go_to_line_end(struct editor *editor, struct text form)
{
    move_to(editor, line_end(form, editor->cursor));
}

/* Keeps the column, as far as that line allows. */
static void go_to_line_at(struct editor *editor, struct text form, size_t place)
{
    const int column = characters_between(editor, line_start(form, editor->cursor), editor->cursor);
    const size_t start = line_start(form, place);
    move_to(editor, start);
    editor->library->el_cursor(
        editor->line, MIN(column, characters_between(editor, start, line_end(form, place))));
}

/* ---- History. editline's own walk would cut a long draft short. ------------------------------ */

static void recall(struct editor *editor, struct text form, size_t steps_back)
{
    HistEvent event = {.str = editor->draft};
    for (size_t step = 0; step < steps_back; step++)
        if (editor->library->history(editor->history, &event, step ? H_NEXT : H_FIRST) != 0)
            return;
    if (editor->steps_back == 0) {
        char *draft = strdup(form.bytes);
        if (!draft)
            return;
        free(editor->draft);
        editor->draft = draft;
    }
    editor->steps_back = steps_back;
    delete_between(editor, 0, form.size);
    insert_bytes(editor, event.str, strlen(event.str));
}

/* An entry that was just recalled is passed in one step, whatever its height. */
static bool is_walking(const struct editor *editor, struct text form)
{
    HistEvent event;
    return editor->steps_back > 0 && editor->cursor == form.size &&
           editor->library->history(editor->history, &event, H_CURR) == 0 &&
           strcmp(event.str, form.bytes) == 0;
}

static void go_up(struct editor *editor, struct text form)
{
    const size_t start = line_start(form, editor->cursor);
    if (start > 0 && !is_walking(editor, form))
        go_to_line_at(editor, form, start - 1);
    else
        recall(editor, form, editor->steps_back + 1);
}

static void go_down(struct editor *editor, struct text form)
{
    const size_t end = line_end(form, editor->cursor);
    if (end < form.size)
        go_to_line_at(editor, form, end + 1);
    else if (editor->steps_back > 0)
        recall(editor, form, editor->steps_back - 1);
}

/* Recalls the first entry with `sought` in it, from so many steps back on. */
static bool find_entry(struct editor *editor, const char *sought, size_t steps_back)
{
    HistEvent event;
    for (size_t step = 1;
         editor->library->history(editor->history, &event, step > 1 ? H_NEXT : H_FIRST) == 0;
         step++)
        if (step >= steps_back && strstr(event.str, sought)) {
            recall(editor, read_form(editor), step);
            return true;
        }
    return false;
}

/* Shows the search below the form for as long as it waits. */
static bool next_key_of_search(struct editor *editor, const char *sought, bool is_found,
                               struct key *key)
{
    const char *label = is_found ? "\nsearch: " : "\nnot found: ";
    const size_t size = read_form(editor).size;
    move_to(editor, size);
    insert_bytes(editor, label, strlen(label));
    insert_bytes(editor, sought, strlen(sought));
    const bool has_key = next_key(editor, key);
    delete_between(editor, size, read_form(editor).size);
    read_form(editor);
    return has_key;
}

/* editline's own search takes a regular expression, in which * and [ would not find themselves. */
static void search_history(struct editor *editor, __attribute__((unused)) struct text form)
{
    char sought[256] = "";
    bool is_found = true;
    for (struct key whole; next_key_of_search(editor, sought, is_found, &whole);) {
        const wchar_t key = whole.characters[0];
        size_t size = strlen(sought);
        if (key == CERASE || key == L'\b') {
            while (size > 0 && (sought[--size] & 0xc0) == 0x80)
                continue;
        } else if (key >= L' ') {
            size += (size_t)MAX(
                u8_uctomb((uint8_t *)sought + size, (ucs4_t)key, (int)(sizeof sought - size - 1)),
                0);
        } else if (key != CTRL('R')) {
            if (is_escape(&whole) || offer_key(editor, whole))
                return;
        }
        sought[size] = '\0';
        is_found = find_entry(editor, sought, editor->steps_back + (key == CTRL('R')));
    }
}

/* ---- Completing and pasting ------------------------------------------------------------------ */

static void complete_word(struct editor *editor, struct text form)
{
    struct completion completion = {.start = editor->cursor};
    editor->complete(text_before(form, editor->cursor), &completion, editor->completion_context);
    struct word_set *words = &completion.words;
    tidy_set(words);
    if (words->count == 0) {
        putchar('\a');
    } else if (words->count == 1 || shared_start(words) > editor->cursor - completion.start) {
        delete_between(editor, completion.start, editor->cursor);
        insert_bytes(editor, words->items[0], shared_start(words));
    } else {
        leave_form(editor, "\n");
        print_in_columns(words, window_of(STDOUT_FILENO).columns);
    }
    free_set(words);
}

/* A tab that more keys follow at once was pasted. */
static void complete_or_indent(struct editor *editor, struct text form)
{
    const size_t start = line_start(form, editor->cursor);
    const bool is_in_margin = start + strspn(form.bytes + start, " \t") >= editor->cursor;
    if (keys_are_waiting(&editor->keyboard))
        insert_character(editor, L'\t');
    else if (is_in_margin)
        indent_line(editor, form);
    else
        complete_word(editor, form);
}

/* No key of a paste is a command, and escape sequences in it, such as colours, are dropped. */
static void take_paste(struct editor *editor, __attribute__((unused)) struct text form)
{
    wchar_t ignored = L'\0';
    for (struct key whole; next_key(editor, &whole);) {
        if (wcscmp(without_alt(whole).characters, L"\033[201~") == 0)
            return;
        const wchar_t key = whole.characters[0];
        const bool ends_line = key == L'\r' || key == L'\n';
        if (key != ignored && key != ESCAPE)
            insert_character(editor, ends_line ? L'\n' : key);
        ignored = ends_line && key != ignored ? L'\r' + L'\n' - key : L'\0';
    }
}

static void redraw(struct editor *editor, __attribute__((unused)) struct text form)
{
    clear_screen(&editor->screen);
}

/* ---- Commands -------------------------------------------------------------------------------- */

/* editline does not tell a command its own name, so each has a function. */
#define EACH_COMMAND(X)                                                                            \
    X(accept_or_break, "midden-enter")                                                             \
    X(break_line, "midden-new-line")                                                               \
    X(complete_or_indent, "midden-complete")                                                       \
    X(go_up, "midden-up")                                                                          \
    X(go_down, "midden-down")                                                                      \
    X(search_history, "midden-search")                                                             \
    X(go_to_line_start, "midden-line-start")                                                       \
    X(go_to_line_end, "midden-line-end")                                                           \
    X(take_paste, "midden-paste")                                                                  \
    X(redraw, "midden-clear-screen")

static unsigned char run_command(EditLine *line, void (*command)(struct editor *, struct text))
{
    struct editor *editor = NULL;
    load_editline()->el_get(line, EL_CLIENTDATA, &editor);
    command(editor, read_form(editor));
    return editor->result == EDITOR_LINE ? CC_NEWLINE : CC_NORM;
}

#define DEFINE_COMMAND(command, name)                                                              \
    static unsigned char on_##command(EditLine *line, __attribute__((unused)) wint_t key)          \
    {                                                                                              \
        return run_command(line, command);                                                         \
    }
EACH_COMMAND(DEFINE_COMMAND)

void add_commands(const struct editor *editor)
{
#define ADD_COMMAND(command, name)                                                                 \
    editor->library->el_wset(editor->line, EL_ADDFN, L"" name, L"" name, on_##command);
    EACH_COMMAND(ADD_COMMAND)
}
