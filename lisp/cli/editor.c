/* lisp/cli/editor.c: the line editor, on editline.
 *
 * While a line is being edited, signals are blocked and read from a descriptor beside the keys. So
 * a Ctrl-C cannot slip in between two reads, and the terminal is restored before a signal stops or
 * ends the process.
 */
#include "lisp/cli/editor.h"

#include "lisp/cli/editline.h"
#include "lisp/cli/history.h"

#include <errno.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    HISTORY_ENTRIES = 10000
};

static struct {
    const struct editline_library *library;
    EditLine *line;
    History *history;
    const char *prompt;
    sigset_t signals;
    int signal_descriptor;
    bool cancelled;
} editor;

static char *current_prompt(__attribute__((unused)) EditLine *line)
{
    return (char *)editor.prompt;
}

/* Lets the signal do what it would have done, and takes the terminal back if the process lives. */
static void deliver_signal(int number)
{
    editor.library->el_set(editor.line, EL_PREP_TERM, 0);
    raise(number);
    sigprocmask(SIG_UNBLOCK, &editor.signals, NULL);
    sigprocmask(SIG_BLOCK, &editor.signals, NULL);
    editor.library->el_set(editor.line, EL_PREP_TERM, 1);
    editor.library->el_set(editor.line, EL_REFRESH);
}

static void take_signal(void)
{
    struct signalfd_siginfo signal;
    if (read(editor.signal_descriptor, &signal, sizeof signal) != sizeof signal)
        return;
    if (signal.ssi_signo == SIGINT)
        editor.cancelled = true;
    else if (signal.ssi_signo == SIGWINCH)
        editor.library->el_resize(editor.line);
    else
        deliver_signal((int)signal.ssi_signo);
}

/* One at a time, since what follows the line belongs to the program. */
static bool read_byte(char *byte)
{
    while (!editor.cancelled) {
        struct pollfd sources[] = {{.fd = editor.signal_descriptor, .events = POLLIN},
                                   {.fd = STDIN_FILENO, .events = POLLIN}};
        if (poll(sources, 2, -1) < 0 && errno != EINTR)
            return false;
        if (sources[0].revents)
            take_signal();
        else if (sources[1].revents)
            return read(STDIN_FILENO, byte, 1) == 1;
    }
    return false;
}

static int read_key(__attribute__((unused)) EditLine *line, wchar_t *key)
{
    mbstate_t state = {0};
    char byte;
    while (read_byte(&byte)) {
        const size_t decoded = mbrtowc(key, &byte, 1, &state);
        if (decoded == (size_t)-1)
            *key = 0xfffd;
        if (decoded != (size_t)-2)
            return 1;
    }
    *key = L'\0';
    return 0;
}

/* editline follows the locale, and midden reads UTF-8 whatever that is. */
static void use_utf8(void)
{
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        setlocale(LC_CTYPE, "C.UTF-8");
}

static void watch_signals(void)
{
    static const int watched[] = {SIGINT, SIGWINCH, SIGTSTP, SIGTERM, SIGQUIT, SIGHUP};
    sigemptyset(&editor.signals);
    for (size_t i = 0; i < sizeof watched / sizeof *watched; i++)
        sigaddset(&editor.signals, watched[i]);
    editor.signal_descriptor = signalfd(-1, &editor.signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

static void bind_keys(void)
{
    static const struct {
        const char *key, *command;
    } bindings[] = {
        {"^I", "ed-insert"}, /* pasted code keeps its tabs */
        {"^R", "em-inc-search-prev"},
        {"^W", "ed-delete-prev-word"},
        {"\\e[3~", "ed-delete-next-char"},
        {"\\e[1;5C", "em-next-word"},
        {"\\e[1;5D", "ed-prev-word"},
    };
    editor.library->el_set(editor.line, EL_EDITOR, "emacs");
    for (size_t i = 0; i < sizeof bindings / sizeof *bindings; i++)
        editor.library->el_set(editor.line, EL_BIND, bindings[i].key, bindings[i].command, NULL);
    editor.library->el_source(editor.line, NULL);
}

static void recall_entry(const char *entry, __attribute__((unused)) void *context)
{
    HistEvent event;
    editor.library->history(editor.history, &event, H_ENTER, entry);
}

static void start_history(void)
{
    HistEvent event;
    editor.library->history(editor.history, &event, H_SETSIZE, HISTORY_ENTRIES);
    editor.library->history(editor.history, &event, H_SETUNIQUE, 1);
    editor.library->el_set(editor.line, EL_HIST, editor.library->history, editor.history);
    load_history(recall_entry, NULL);
}

bool editor_open(void)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        return false;
    editor.library = load_editline();
    if (!editor.library)
        return false;
    use_utf8();
    watch_signals();
    editor.line = editor.library->el_init("midden", stdin, stdout, stderr);
    editor.history = editor.library->history_init();
    if (!editor.line || !editor.history || editor.signal_descriptor < 0) {
        editor_close();
        return false;
    }
    editor.library->el_set(editor.line, EL_PROMPT, current_prompt);
    editor.library->el_set(editor.line, EL_GETCFN, read_key);
    start_history();
    bind_keys();
    return true;
}

void editor_close(void)
{
    if (editor.line)
        editor.library->el_end(editor.line);
    if (editor.history)
        editor.library->history_end(editor.history);
    if (editor.signal_descriptor >= 0)
        close(editor.signal_descriptor);
}

enum editor_result editor_read_line(const char *prompt, const char **line)
{
    sigset_t previous_mask;
    int length;
    editor.prompt = prompt;
    editor.cancelled = false;

    sigprocmask(SIG_BLOCK, &editor.signals, &previous_mask);
    /* Before the prompt shows, or a key typed at once would still be the terminal's to echo. */
    editor.library->el_set(editor.line, EL_PREP_TERM, 1);
    *line = editor.library->el_gets(editor.line, &length);
    editor.library->el_set(editor.line, EL_PREP_TERM, 0);
    if (editor.cancelled || !*line)
        puts(editor.cancelled ? "^C" : "");
    fflush(stdout);
    sigprocmask(SIG_SETMASK, &previous_mask, NULL);

    if (editor.cancelled)
        return EDITOR_CANCELLED;
    return *line ? EDITOR_LINE : EDITOR_END;
}

void editor_remember(const char *entry)
{
    HistEvent event;
    if (editor.library->history(editor.history, &event, H_FIRST) == 0 &&
        strcmp(event.str, entry) == 0)
        return;
    recall_entry(entry, NULL);
    append_to_history(entry);
}
