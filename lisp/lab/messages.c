#include "lisp/lab/messages.h"

#include "lisp/cli/options.h"
#include "lisp/cli/streams.h"
#include "lisp/lab/bytes.h"
#include "lisp/port/encoding.h"

#include <stdlib.h>
#include <unistd.h>
#include <unistr.h>

void put_harmlessly(const char *text, FILE *file)
{
    const uint8_t *next = (const uint8_t *)text, *const end = next + strlen(text);
    while (next < end) {
        ucs4_t code;
        const int length = u8_mbtouc(&code, next, (size_t)(end - next));
        if (code < ' ' || (code >= 0x7f && code < 0xa0) || code == REPLACEMENT_CHARACTER)
            fputc(code == '\n' || code == '\t' ? ' ' : '?', file);
        else
            fwrite(next, 1, (size_t)length, file);
        next += length;
    }
}

static void say(const char *format, va_list arguments)
{
    char *const text = formatted_list(format, arguments);
    fputs("midden: ", standard_error());
    put_harmlessly(text, standard_error());
    fputc('\n', standard_error());
    free(text);
}

void warn_user(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
}

void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(format, arguments);
    va_end(arguments);
    _exit(STATUS_WRONG_CALL);
}
