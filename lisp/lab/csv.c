#include "lisp/lab/csv.h"

#include "lisp/lab/bytes.h"
#include "lisp/lab/results.h"

#include <stdlib.h>

static const char *const columns[] = {
    "collector",  "heap",        "heap_label",   "name",      "outcome",   "seconds",
    "gc_seconds", "collections", "pause_median", "pause_p99", "pause_max", "peak_resident",
    "allocated",  "cpu_seconds", "status",       "message",   "program",   "arguments",
    "options",    "gc_options",  "midden",       "cpu",       "cores",     "memory",
    "system",     "version",
};

/* A spreadsheet takes a field for a formula by its first character, also inside quotes. */
static void write_text(FILE *file, const char *text)
{
    const char first = text[strspn(text, " \n")];
    const bool is_like_formula = first && strchr("=+-@\t\r", first);
    const bool is_quoted = is_like_formula || text[strcspn(text, "\",;\t\r\n")];
    fputs(is_like_formula ? "\"'" : is_quoted ? "\"" : "", file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputs(is_quoted ? "\"" : "", file);
}

static void write_field(FILE *file, const json_t *field)
{
    if (json_is_string(field)) {
        write_text(file, json_string_value(field));
    } else if (json_is_number(field)) {
        fprintf(file, "%.15g", json_number_value(field));
    } else if (json_is_array(field) || json_is_object(field)) {
        char *const text = need(json_dumps(field, JSON_COMPACT));
        write_text(file, text);
        free(text);
    }
}

static void write_row(FILE *file, const json_t *results, json_t *run)
{
    json_t *const row = json_copy(run), *const alone = json_pack("[O]", run);
    set_pause_figures(row, alone);
    json_object_update_missing(row, json_object_get(run, "machine"));
    copy_member(row, results, "version");
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        write_field(file, json_object_get(row, columns[i]));
        fputc(i + 1 < COUNT_OF(columns) ? ',' : '\n', file);
    }
    json_decref(alone);
    json_decref(row);
}

bool write_csv(FILE *file, const json_t *results)
{
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        fprintf(file, "%s%c", columns[i], i + 1 < COUNT_OF(columns) ? ',' : '\n');
    const json_t *const runs = json_object_get(results, "runs");
    FOR_EACH (run, runs)
        if (is_timed(run))
            write_row(file, results, run);
    return !ferror(file);
}
