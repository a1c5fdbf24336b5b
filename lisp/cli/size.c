/* lisp/cli/size.c: numbers and sizes as people type and read them. */
#include "lisp/cli/size.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char units[] = "KMGT";

bool parse_count(const char *text, uint64_t *count)
{
    char *end;
    errno = 0;
    *count = strtoull(text, &end, 10);
    return isdigit((unsigned char)text[0]) && !*end && errno == 0;
}

/* The bytes in one `unit`, or 0 if there is no such unit. */
static uint64_t unit_bytes(const char *unit)
{
    if (!unit[0] || strcasecmp(unit, "B") == 0)
        return 1;
    const char *letter = strchr(units, toupper((unsigned char)unit[0]));
    const char *rest = unit + 1;
    if (!letter || (*rest && strcasecmp(rest, "B") != 0 && strcasecmp(rest, "iB") != 0))
        return 0;
    return (uint64_t)1 << 10 * (letter - units + 1);
}

bool is_size_unit(const char *text)
{
    return unit_bytes(text) > 1;
}

bool parse_size(const char *text, uint64_t *bytes)
{
    const char *end_of_number = text + strspn(text, "0123456789.");
    char *end;
    const double number = strtod(text, &end);
    if (end == text || end != end_of_number)
        return false;
    const uint64_t unit = unit_bytes(end + strspn(end, " "));
    const double size = number * (double)unit;
    if (unit == 0 || size >= 0x1p62)
        return false;
    *bytes = (uint64_t)size;
    return true;
}

struct size_text format_size(uint64_t bytes)
{
    struct size_text size;
    if (bytes < 1024) {
        snprintf(size.text, sizeof size.text, "%" PRIu64 " bytes", bytes);
        return size;
    }
    double number = (double)bytes / 1024;
    const char *unit = units;
    for (; number >= 1024 && unit[1]; unit++)
        number /= 1024;
    snprintf(size.text, sizeof size.text, "%.4g%c", number, *unit);
    return size;
}

struct size_text format_seconds(double seconds)
{
    static const char *const units[] = {"s", "ms", "us"};
    size_t unit = 0;
    for (; seconds > 0 && seconds < 0.9995 && unit + 1 < sizeof units / sizeof *units; unit++)
        seconds *= 1000;
    const int decimals = seconds == 0 || seconds >= 99.95 ? 0 : seconds >= 9.995 ? 1 : 2;
    struct size_text shown;
    snprintf(shown.text, sizeof shown.text, "%.*f %s", decimals, seconds, units[unit]);
    return shown;
}
