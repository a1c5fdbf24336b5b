#include "lisp/lab/outputs.h"

#include "lisp/cli/logs.h"
#include "lisp/cli/options.h"
#include "lisp/cli/streams.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/csv.h"
#include "lisp/lab/log_reader.h"
#include "lisp/lab/messages.h"
#include "lisp/lab/results.h"
#include "lisp/lab/table.h"
#include "lisp/page/page.h"
#include "lisp/port/port.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool write_json(FILE *file, const json_t *results)
{
    return json_dumpf(results, file, JSON_COMPACT | JSON_REAL_PRECISION(15)) == 0 &&
           fputc('\n', file) != EOF;
}

static const struct {
    const char *option;
    bool (*write)(FILE *file, const json_t *results);
} kinds[OUTPUT_KINDS] = {
    [OUTPUT_JSON] = {"--json", write_json},
    [OUTPUT_CSV] = {"--csv", write_csv},
    [OUTPUT_HTML] = {"--html", write_page},
};

static bool is_standard_output(const char *path)
{
    struct stat file;
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
           (stat(path, &file) == 0 && S_ISREG(file.st_mode) && is_open_as(&file, STDOUT_FILENO));
}

/* The path without links, also of a file that is not there yet. From malloc. */
static char *resolve(const char *path)
{
    char *resolved = realpath(path, NULL);
    if (resolved)
        return resolved;
    const char *const slash = strrchr(path, '/');
    char *const copy = need(strdup(path)), *const folder = realpath(dirname(copy), NULL);
    resolved = folder && (!slash || slash[1]) ? formatted("%s/%s", folder, slash ? slash + 1 : path)
                                              : need(strdup(path));
    free(folder);
    free(copy);
    return resolved;
}

/* Makes an empty file beside `target`, to be renamed over it. `*name` is from malloc. */
static int open_draft(const char *target, char **name)
{
    const char *const slash = strrchr(target, '/');
    *name = formatted("%.*s.midden-XXXXXX", slash ? (int)(slash + 1 - target) : 0, target);
    return mkostemp(*name, O_CLOEXEC);
}

/* ---- Before the runs ------------------------------------------------------------------------- */

static bool is_log(const char *path)
{
    char start[128] = "";
    FILE *const file = fopen(path, "re");
    if (!file)
        return false;
    const bool has_line = fgets(start, sizeof start, file);
    fclose(file);
    return has_line && strstr(start, "\"" LOG_FORMAT "\"");
}

static const char *problem_with_existing(const char *path, const struct stat *file,
                                         const char *const *inputs)
{
    if (S_ISDIR(file->st_mode))
        return strerror(EISDIR);
    if (S_ISREG(file->st_mode)) {
        struct stat input;
        for (; *inputs; inputs++)
            if (stat(*inputs, &input) == 0 && is_same_file(file, &input))
                return "it is also to be read";
        if (is_open_as(file, STDIN_FILENO))
            return "it is the standard input";
        if (is_named_like_source(path))
            return "it is a Scheme file";
        if (is_log(path))
            return "it is a log";
    }
    return access(path, W_OK) == 0 ? NULL : strerror(errno);
}

static const char *problem_with(const char *path, const char *const *inputs)
{
    struct stat file;
    if (strcmp(path, "-") == 0)
        return NULL;
    if (stat(path, &file) == 0)
        return problem_with_existing(path, &file, inputs);
    if (errno != ENOENT)
        return strerror(errno);
    char *draft;
    const int descriptor = open_draft(path, &draft);
    const char *const problem = descriptor < 0 ? strerror(errno) : NULL;
    if (descriptor >= 0) {
        close(descriptor);
        unlink(draft);
    }
    free(draft);
    return problem;
}

static bool is_same_place(const char *a, const char *b)
{
    char *const first = resolve(a), *const second = resolve(b);
    const bool is_same = strcmp(first, second) == 0 && strcmp(first, "/dev/null") != 0;
    free(first);
    free(second);
    return is_same || (is_standard_output(a) && is_standard_output(b));
}

void check_outputs(const struct outputs *outputs, const char *const *inputs)
{
    if (outputs->paths[OUTPUT_HTML] && !page_is_available())
        give_up("--html needs Chart.js, which was missing when midden was built; install "
                "libjs-chart.js (make setup does) and build again");
    for (enum output_kind kind = 0; kind < OUTPUT_KINDS; kind++) {
        const char *const path = outputs->paths[kind];
        if (!path)
            continue;
        const char *const problem = problem_with(path, inputs);
        if (problem)
            give_up("%s: cannot write \"%s\": %s", kinds[kind].option, path, problem);
        for (enum output_kind other = 0; other < kind; other++)
            if (outputs->paths[other] && is_same_place(path, outputs->paths[other]))
                give_up("%s: cannot write \"%s\": %s writes there too", kinds[kind].option, path,
                        kinds[other].option);
    }
}

bool outputs_hold_logs(const struct outputs *outputs)
{
    return outputs->paths[OUTPUT_JSON] || outputs->paths[OUTPUT_HTML];
}

/* ---- After them ------------------------------------------------------------------------------ */

static bool write_and_close(FILE *file, enum output_kind kind, const json_t *results)
{
    if (!file)
        return false;
    const bool is_written = kinds[kind].write(file, results);
    return fclose(file) == 0 && is_written;
}

static mode_t mode_of_new_files(void)
{
    const mode_t mask = umask(0);
    umask(mask);
    return NEW_FILE_PERMISSIONS & ~mask;
}

/* The old file stays until the new one is whole. Returns 0 or an error number. */
static int write_file(const char *path, enum output_kind kind, const json_t *results)
{
    if (is_standard_output(path)) {
        FILE *const output = standard_output();
        return kinds[kind].write(output, results) && fflush(output) == 0 ? 0 : errno;
    }
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return write_and_close(fopen(path, "we"), kind, results) ? 0 : errno;

    char *const target = resolve(path), *draft;
    const int descriptor = open_draft(target, &draft);
    int error = 0;
    if (descriptor >= 0) {
        (void)fchmod(descriptor, exists ? old.st_mode & ALL_PERMISSIONS : mode_of_new_files());
        if (!write_and_close(fdopen(descriptor, "w"), kind, results) || rename(draft, target)) {
            error = errno;
            unlink(draft);
        }
    } else if (errno != EACCES || !write_and_close(fopen(path, "we"), kind, results)) {
        error = errno;
    }
    free(draft);
    free(target);
    return error;
}

int publish(json_t *results, const struct outputs *outputs)
{
    int status = summarise(results);
    FILE *table = standard_output();
    for (enum output_kind kind = 0; kind < OUTPUT_KINDS; kind++) {
        const char *const path = outputs->paths[kind];
        if (!path)
            continue;
        if (is_standard_output(path))
            table = standard_error();
        const int error = write_file(path, kind, results);
        if (error && error != EPIPE) {
            warn_user("%s: cannot write \"%s\": %s", kinds[kind].option, path, strerror(error));
            status = STATUS_ERROR;
        }
    }
    print_table(table, results);
    if (fflush(table) != 0 && errno != EPIPE) {
        warn_user("standard output: %s", strerror(errno));
        status = STATUS_ERROR;
    }
    return status;
}
