/* lisp/repl/bindings.c: which key runs which command. */
#include "lisp/repl/keys.h"

#include <string.h>
#include <unistd.h>

struct binding {
    const char *key, *command;
};

static const struct binding preferences[] = {
    {"^R", "midden-search"},
    {"^W", "ed-delete-prev-word"},
    {"\\e[3~", "ed-delete-next-char"},
    {"\\e^J", "midden-new-line"},
    {"^P", "midden-up"},
    {"\\e[A", "midden-up"},
    {"\\eOA", "midden-up"},
    {"^N", "midden-down"},
    {"\\e[B", "midden-down"},
    {"\\eOB", "midden-down"},
    {"^A", "midden-line-start"},
    {"\\e[H", "midden-line-start"},
    {"\\eOH", "midden-line-start"},
    {"\\e[1~", "midden-line-start"},
    {"\\e[7~", "midden-line-start"},
    {"^E", "midden-line-end"},
    {"\\e[F", "midden-line-end"},
    {"\\eOF", "midden-line-end"},
    {"\\e[4~", "midden-line-end"},
    {"\\e[8~", "midden-line-end"},
    {NULL, NULL},
};

/* Right and Left with Alt, Ctrl or Meta, as xterm, its older versions and rxvt send them. */
static const char *const word_keys[][2] = {
    {"\033[1;3C", "\033[1;3D"},   {"\033[1;5C", "\033[1;5D"}, {"\033[1;7C", "\033[1;7D"},
    {"\033[1;9C", "\033[1;9D"},   {"\033[3C", "\033[3D"},     {"\033[5C", "\033[5D"},
    {"\033O3C", "\033O3D"},       {"\033O5C", "\033O5D"},     {"\033\033[C", "\033\033[D"},
    {"\033\033OC", "\033\033OD"}, {"\033Oc", "\033Od"},
};

/* These are bound last, since `bind -e` and `bind -v` in ~/.editrc reset all keys. */
static const struct binding essentials[] = {
    {"^J", "midden-enter"},        {"^M", "midden-enter"},        {"^I", "midden-complete"},
    {"^L", "midden-clear-screen"}, {"\033[200~", "midden-paste"}, {NULL, NULL},
};

/* editline tells of a binding only in print, and complains if there is none. */
static bool is_bound(const struct editor *editor, const char *sequence)
{
    char complaint[2] = "";
    FILE *complaints = fmemopen(complaint, sizeof complaint, "w");
    if (!complaints)
        return true;
    editor->library->el_set(editor->line, EL_SETFP, STDERR_FILENO, complaints);
    editor->library->el_set(editor->line, EL_BIND, sequence, NULL);
    editor->library->el_set(editor->line, EL_SETFP, STDERR_FILENO, stderr);
    fclose(complaints);
    return complaint[0] == '\0';
}

/* In vi's insert mode editline takes the ESC first, and looks for the rest in the other map. */
static bool is_bound_in_each_mode(const struct editor *editor, const char *sequence)
{
    return is_bound(editor, sequence) && (!editor->is_vi || is_bound(editor, sequence + 1));
}

static void bind_in_each_mode(const struct editor *editor, const char *key, const char *command)
{
    if (!editor->is_vi || key[0] != ESCAPE)
        editor->library->el_set(editor->line, EL_BIND, key, command, NULL);
    if (editor->is_vi)
        editor->library->el_set(editor->line, EL_BIND, "-a", key, command, NULL);
    if (editor->is_vi && key[0] == ESCAPE)
        editor->library->el_set(editor->line, EL_BIND, "-a", key + 1, command, NULL);
}

static void bind_all(const struct editor *editor, const struct binding *bindings)
{
    for (; bindings->key; bindings++)
        bind_in_each_mode(editor, bindings->key, bindings->command);
}

static bool is_known(const struct editor *editor, const struct key *key)
{
    /* editline would wait for the rest of a sequence that has broken off. */
    if (!is_sequence(key))
        return key->length == 1 || wcsspn(key->characters + 1, L"[O\033") == 0;
    char sequence[2 * LONGEST_KEY + 1], *end = sequence;
    for (size_t i = 0; i < key->length; i++) {
        if (key->characters[i] > L'~')
            return false;
        if (key->characters[i] == L'^' || key->characters[i] == L'\\')
            *end++ = '\\';
        *end++ = (char)key->characters[i];
    }
    *end = '\0';
    return is_bound_in_each_mode(editor, sequence);
}

bool offer_key(struct editor *editor, struct key key)
{
    if (!is_known(editor, &key))
        key = without_alt(key);
    if (!is_known(editor, &key))
        return false;
    /* In vi's command mode editline would wait for more. Ctrl-G ends that, and does nothing. */
    editor->key = editor->is_vi && is_escape(&key) ? (struct key){L"\033\a", 2} : key;
    editor->given = 0;
    return true;
}

/* Those that ~/.editrc has left free. In vi's modes a second ESC is a key of its own. */
static void bind_word_keys(const struct editor *editor)
{
    static const char *const commands[] = {"em-next-word", "ed-prev-word"};
    for (size_t i = 0; i < sizeof word_keys / sizeof *word_keys; i++)
        for (size_t way = 0; way < 2; way++)
            if (!(editor->is_vi && word_keys[i][way][1] == ESCAPE) &&
                !is_bound_in_each_mode(editor, word_keys[i][way]))
                bind_in_each_mode(editor, word_keys[i][way], commands[way]);
}

void bind_keys(struct editor *editor)
{
    const struct editline_library *library = editor->library;
    library->el_set(editor->line, EL_EDITOR, "emacs");
    bind_all(editor, preferences);
    library->el_source(editor->line, NULL);
    const char *mode = "emacs";
    library->el_get(editor->line, EL_EDITOR, &mode);
    editor->is_vi = strcmp(mode, "vi") == 0;
    bind_word_keys(editor);
    bind_all(editor, essentials);
}
