#include "lisp/lab/commands.h"

#include "lisp/cli/streams.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/messages.h"
#include "lisp/port/port.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

/* ---- Files ----------------------------------------------------------------------------------- */

static char *path_for(const struct request *request, const char *name)
{
    const char *const folder = request->log_folder;
    return formatted("%s%s%s", folder ? folder : "", folder ? "/" : "", name);
}

static void make_folders(const char *path)
{
    char *const copy = need(strdup(path));
    for (char *slash = strchr(copy + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(copy, ALL_PERMISSIONS);
        *slash = '/';
    }
    free(copy);
    struct stat folder;
    if (mkdir(path, ALL_PERMISSIONS) != 0 && errno != EEXIST)
        give_up("--logs: cannot make \"%s\": %s", path, strerror(errno));
    if (stat(path, &folder) != 0 || !S_ISDIR(folder.st_mode))
        give_up("--logs: \"%s\" is not a folder", path);
}

/* Named after its contents, so that it never replaces the input of other commands. */
static char *save_input(const struct request *request, const struct bytes *input)
{
    char name[48];
    snprintf(name, sizeof name, "midden-%016" PRIx64 ".input",
             add_to_digest(EMPTY_DIGEST, input->data, input->length));
    char *const path = path_for(request, name);
    FILE *const file = fopen(path, "we");
    if (!file || fwrite(input->data, 1, input->length, file) != input->length || fclose(file) != 0)
        give_up("cannot save the standard input as \"%s\": %s", path, strerror(errno));
    return path;
}

char *prepare_for_commands(const struct request *request, struct input *input)
{
    if (request->log_folder)
        make_folders(request->log_folder);
    char *const path = input->is_file && input->start == 0 ? realpath("/dev/stdin", NULL) : NULL;
    if (path)
        return path;
    if (!input->has_ended && input->kept.length == 0) {
        warn_user("nothing came on standard input, so the commands get none; "
                  "if it is slow to come, give it as a file");
    } else if (input->is_file || !input->has_ended) {
        read_all(&input->kept, STDIN_FILENO);
    }
    input->has_ended = true;
    return input->kept.length > 0 ? save_input(request, &input->kept) : formatted("/dev/null");
}

static uint64_t digest_words(uint64_t digest, const char *const *words)
{
    for (; *words; words++)
        digest = add_to_digest(digest, *words, strlen(*words) + 1);
    return digest;
}

/* "queens-5d41a0-immix-64M-1.log". The digits keep apart the logs of sweeps with other options,
 * arguments or input. */
static char *log_path(const struct request *request, const struct trial *trial, size_t round,
                      const char *input_file)
{
    const char *const program = request->program ? request->program : "";
    const char *const slash = strrchr(program, '/'), *stem = slash ? slash + 1 : program;
    if (strspn(stem, NAME_CHARACTERS) == 0)
        stem = "run";
    const char *const rest[] = {program, input_file, request->max_heap, NULL};
    const uint64_t digest = digest_words(
        digest_words(digest_words(EMPTY_DIGEST, request->options.items), request->arguments), rest);
    char short_stem[48];
    snprintf(short_stem, sizeof short_stem, "%.*s", (int)strspn(stem, NAME_CHARACTERS "-"), stem);
    char *const name =
        formatted("%s-%06" PRIx64 "-%s-%s-%zu.log", short_stem, digest >> 40, trial->collector,
                  trial->heap ? exact_size(trial->heap).text : "grow", round + 1);
    char *const path = path_for(request, name);
    free(name);
    return path;
}

/* ---- Quoting --------------------------------------------------------------------------------- */

/* Control characters are spelt out, so that a command stays one line and cannot steer a terminal.
 * A substitution would drop a newline, so that comes from the variable `nl`. */
static void print_word(const char *word)
{
    if (word[0] && word[0] != '=' && !word[strspn(word, NAME_CHARACTERS "-+=/.,:")]) {
        fputs(word, standard_output());
        return;
    }
    fputc('\'', standard_output());
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\''", standard_output());
        else if (*word == '\n')
            fputs("'\"$nl\"'", standard_output());
        else if (iscntrl((unsigned char)*word))
            fprintf(standard_output(), "'\"$(printf '\\%03o')\"'", (unsigned char)*word);
        else
            fputc(*word, standard_output());
    }
    fputc('\'', standard_output());
}

void print_command(const struct request *request, const struct trial *trial, size_t round,
                   const char *input_file)
{
    char *const log = log_path(request, trial, round, input_file);
    struct words command = command_for(request, trial, log);
    bool has_newline = strchr(input_file, '\n');
    for (size_t i = 0; i < command.count; i++)
        has_newline |= strchr(command.items[i], '\n') != NULL;
    if (has_newline)
        fputs("nl=$(printf '\\n.'); nl=${nl%.}; ", standard_output());
    /* In the foreground, Ctrl-C reaches the run. SIGALRM makes it log that its time was up. */
    if (trial->timeout > 0)
        fprintf(standard_output(), "timeout --foreground -s ALRM %g ", trial->timeout);
    for (size_t i = 0; i < command.count; i++) {
        print_word(command.items[i]);
        fputc(' ', standard_output());
    }
    fputc('<', standard_output());
    print_word(input_file);
    fputc('\n', standard_output());
    free_command(&command);
    free(log);
}
