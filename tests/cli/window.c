/* tests/cli/window.c: a small terminal emulator. */
#include "tests/cli/window.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROWS = 200,
    COLUMNS = 200,
};

static struct {
    char cells[ROWS][COLUMNS][8];
    long row, column;
    bool is_reversed;
} window;

static void obey(char command, long number)
{
    if (command == 'A' || command == 'B')
        window.row += command == 'A' ? -number : number;
    if (command == 'G')
        window.column = number - 1;
    if (command == 'H')
        window.row = window.column = 0;
    if (command == 'm')
        window.is_reversed = number == 7;
    for (long row = window.row;
         row < ROWS && (command == 'J' || (command == 'K' && row == window.row)); row++)
        for (long column = row == window.row ? window.column : 0; column < COLUMNS; column++)
            window.cells[row][column][0] = '\0';
}

static const char *take(const char *output)
{
    if (*output == '\033') {
        const char *end = output + 1 + strspn(output + 1, "[?;0123456789");
        if (*end)
            obey(*end, strtol(output + 2, NULL, 10));
        return end + (*end != '\0');
    }
    int size = 1;
    while ((output[size] & 0xc0) == 0x80)
        size++;
    if (*output == '\r')
        window.column = 0;
    else if (*output == '\n')
        window.row += window.row + 1 < ROWS;
    else if (*output != '\a' && window.column + 1 < COLUMNS)
        snprintf(window.cells[window.row][window.column++], sizeof **window.cells,
                 window.is_reversed ? "{%.*s}" : "%.*s", size, output);
    return output + size;
}

const char *window_after(const char *output)
{
    static char text[sizeof window.cells];
    memset(&window, 0, sizeof window);
    while (*output)
        output = take(output);
    char *end = text;
    for (long row = 0; row < ROWS; row++) {
        for (long column = 0; column < COLUMNS; column++) {
            const char *cell = window.cells[row][column];
            if (row == window.row && column == window.column)
                *end++ = '@';
            end = stpcpy(end, *cell ? cell : " ");
        }
        while (end > text && end[-1] == ' ')
            end--;
        *end++ = '\n';
    }
    while (end > text + 2 && memcmp(end - 3, "\n\n\n", 3) == 0)
        end--;
    *end = '\0';
    return text;
}
