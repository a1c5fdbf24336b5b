/* lisp/repl/history.c: the file that keeps the REPL's history between runs. */
#include "lisp/repl/history.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char first_line[] = "midden history 1\n";

static bool find_path(char path[PATH_MAX])
{
    const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
    if (state && state[0] == '/')
        return snprintf(path, PATH_MAX, "%s/midden/history", state) < PATH_MAX;
    return home && home[0] &&
           snprintf(path, PATH_MAX, "%s/.local/state/midden/history", home) < PATH_MAX;
}

static bool starts_with_known_version(FILE *file)
{
    char line[sizeof first_line];
    return fgets(line, sizeof line, file) && strcmp(line, first_line) == 0;
}

static void unescape(char *line)
{
    char *to = line;
    for (const char *from = line; *from && *from != '\n'; from++) {
        const bool is_escape = from[0] == '\\' && (from[1] == 'n' || from[1] == '\\');
        from += is_escape;
        *to++ = is_escape && *from == 'n' ? '\n' : *from;
    }
    *to = '\0';
}

void load_history(history_entry_function *take, void *context)
{
    char path[PATH_MAX];
    FILE *file = find_path(path) ? fopen(path, "re") : NULL;
    if (!file)
        return;
    char *line = NULL;
    size_t capacity = 0;
    flock(fileno(file), LOCK_SH);
    if (starts_with_known_version(file))
        while (getline(&line, &capacity, file) > 0) {
            unescape(line);
            take(line, context);
        }
    free(line);
    fclose(file);
}

static void make_parent_folders(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
}

static FILE *open_to_append(void)
{
    char path[PATH_MAX];
    if (!find_path(path))
        return NULL;
    make_parent_folders(path);
    const int descriptor = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (descriptor < 0)
        return NULL;
    FILE *file = fdopen(descriptor, "a+");
    if (!file)
        close(descriptor);
    return file;
}

/* Readies the file for a new line, also after a write that was cut short. */
static bool seek_fresh_line(FILE *file)
{
    if (fseek(file, -1, SEEK_END) != 0)
        return fputs(first_line, file) != EOF;
    const bool ends_with_line = fgetc(file) == '\n';
    return fseek(file, 0, SEEK_SET) == 0 && starts_with_known_version(file) &&
           fseek(file, 0, SEEK_END) == 0 && (ends_with_line || fputc('\n', file) != EOF);
}

void append_to_history(const char *entry)
{
    FILE *file = open_to_append();
    if (!file)
        return;
    flock(fileno(file), LOCK_EX);
    if (seek_fresh_line(file)) {
        for (; *entry; entry++) {
            if (*entry == '\n' || *entry == '\\')
                fputc('\\', file);
            fputc(*entry == '\n' ? 'n' : *entry, file);
        }
        fputc('\n', file);
    }
    fclose(file);
}
