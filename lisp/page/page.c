#include "lisp/page/page.h"

#include <string.h>

/* lisp/page/embed.sh makes these: the page up to the place of the results, and from there on. They
 * are empty without Chart.js. */
extern const char page_before_results[], page_after_results[];

/* Enough for nanoseconds, without the noise that the last digits of a double would add. */
enum {
    SIGNIFICANT_DIGITS = 15
};

bool page_is_available(void)
{
    return page_before_results[0] != '\0';
}

const char *chart_js_version(void)
{
    static const char label[] = "Chart.js v";
    const char *found = strstr(page_before_results, label);
    found = found ? found : strstr(page_after_results, label);
    return found                 ? found + strlen(label)
           : page_is_available() ? "of an unknown version"
                                 : "was not built in";
}

/* Inside a script element only `<` can begin markup, and in JSON it stands only inside strings,
 * where it has an escape. */
static int write_without_markup(const char *text, size_t length, void *file)
{
    const char *const end = text + length;
    while (text < end) {
        const char *const bracket = memchr(text, '<', (size_t)(end - text));
        const size_t plain = (size_t)((bracket ? bracket : end) - text);
        if (fwrite(text, 1, plain, file) != plain || (bracket && fputs("\\u003c", file) == EOF))
            return -1;
        text = bracket ? bracket + 1 : end;
    }
    return 0;
}

bool write_page(FILE *file, const json_t *results)
{
    const size_t style = JSON_COMPACT | JSON_ENSURE_ASCII | JSON_REAL_PRECISION(SIGNIFICANT_DIGITS);
    return page_is_available() && fputs(page_before_results, file) != EOF &&
           json_dump_callback(results, write_without_markup, file, style) == 0 &&
           fputs(page_after_results, file) != EOF && fflush(file) == 0;
}
