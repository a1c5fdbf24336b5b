/* lisp/repl/screen.c: drawing the form that is being edited. */
#include "lisp/repl/screen.h"

#include "lisp/port/terminal.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>
#include <unistr.h>
#include <uniwidth.h>

enum {
    TAB_STOP = 8,
    ROW_START = 0,
};

/* ---- Laying out ------------------------------------------------------------------------------ */

struct layout {
    struct frame frame;
    struct spot next;
    size_t margin;
    size_t columns; /* one fewer than the window has, since terminals differ over the last */
};

static size_t width_of(uint32_t character)
{
    return (size_t)MAX(uc_width(character, "UTF-8"), 0);
}

/* Without memory, the rest of the form is not shown. */
static void add_cell(struct layout *layout, uint32_t character, bool is_marked)
{
    struct frame *frame = &layout->frame;
    if (frame->count == frame->capacity) {
        const size_t capacity = 2 * frame->capacity + 256;
        struct cell *cells = reallocarray(frame->cells, capacity, sizeof *cells);
        if (!cells)
            return;
        *frame = (struct frame){cells, frame->count, capacity, frame->cursor};
    }
    frame->cells[frame->count++] = (struct cell){layout->next, character, is_marked};
    layout->next.column += width_of(character);
}

static void start_row(struct layout *layout, size_t margin)
{
    layout->next = (struct spot){layout->next.row + 1, 0};
    add_cell(layout, ROW_START, false);
    for (size_t i = 0; i < margin; i++)
        add_cell(layout, ' ', false);
}

static void add_visible(struct layout *layout, uint32_t character, bool is_marked)
{
    if (layout->next.column + width_of(character) > layout->columns)
        start_row(layout, 0);
    add_cell(layout, character, is_marked);
}

static void add_character(struct layout *layout, uint32_t character, bool is_marked)
{
    if (character == '\n') {
        start_row(layout, layout->margin);
    } else if (character == '\t') {
        const size_t past_stop = (layout->next.column + TAB_STOP - layout->margin) % TAB_STOP;
        for (size_t i = past_stop; i < TAB_STOP; i++)
            add_visible(layout, ' ', false);
    } else if (character == 0 || uc_width(character, "UTF-8") < 0) {
        add_visible(layout, '^', true);
        add_visible(layout, character < ' ' ? character + '@' : '?', true);
    } else {
        add_visible(layout, character, is_marked);
    }
}

static struct frame lay_out(const char *prompt, struct text text, size_t cursor, size_t marked)
{
    struct layout layout = {.margin = strlen(prompt),
                            .columns = MAX(window_of(STDOUT_FILENO).columns, TAB_STOP) - 1};
    add_cell(&layout, ROW_START, false);
    for (; *prompt; prompt++)
        add_cell(&layout, (uint8_t)*prompt, false);
    for (size_t at = 0;;) {
        if (at == cursor)
            layout.frame.cursor = layout.next;
        if (at >= text.size)
            return layout.frame;
        const bool is_marked = at == marked;
        ucs4_t character;
        at += (size_t)u8_mbtouc(&character, (const uint8_t *)text.bytes + at, text.size - at);
        add_character(&layout, character, is_marked);
    }
}

static void keep_rows(struct frame *frame, size_t first, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < frame->count; i++) {
        struct cell cell = frame->cells[i];
        cell.spot.row -= first;
        if (cell.spot.row < count)
            frame->cells[kept++] = cell;
    }
    frame->count = kept;
    frame->cursor.row -= first;
}

/* ---- Writing --------------------------------------------------------------------------------- */

static void move_cursor(struct spot from, struct spot to)
{
    if (to.row != from.row)
        printf("\033[%zu%c", MAX(to.row, from.row) - MIN(to.row, from.row),
               to.row < from.row ? 'A' : 'B');
    if (to.column != from.column)
        printf("\033[%zuG", to.column + 1);
}

static struct spot spot_after(const struct cell *cell)
{
    return (struct spot){cell->spot.row, cell->spot.column + width_of(cell->character)};
}

static bool same_cell(const struct cell *a, const struct cell *b)
{
    return a->character == b->character && a->is_marked == b->is_marked &&
           a->spot.row == b->spot.row && a->spot.column == b->spot.column;
}

static void write_cell(const struct cell *cell)
{
    if (cell->character == ROW_START) {
        fputs(cell->spot.row > 0 ? "\n" : "", stdout);
        return;
    }
    uint8_t bytes[4];
    const int size = u8_uctomb(bytes, cell->character, sizeof bytes);
    printf(cell->is_marked ? "\033[7m%.*s\033[27m" : "%.*s", size, (const char *)bytes);
}

static void show_frame(struct screen *screen, struct frame frame)
{
    const struct frame old = screen->shown;
    size_t same = 0;
    while (same < MIN(old.count, frame.count) && same_cell(&old.cells[same], &frame.cells[same]))
        same++;
    struct spot at = old.cursor;
    if (same < MAX(old.count, frame.count)) {
        /* A combining mark goes only with the character that carries it. */
        while (same > 1 && same < old.count && old.cells[same].character != ROW_START &&
               width_of(old.cells[same].character) == 0)
            same--;
        at = same > 0 ? spot_after(&frame.cells[same - 1]) : (struct spot){0, 0};
        move_cursor(old.cursor, at);
        for (size_t i = same; i < frame.count; i++) {
            if (i > 0 && frame.cells[i].character == ROW_START && same < old.count)
                fputs("\033[K", stdout);
            write_cell(&frame.cells[i]);
            at = spot_after(&frame.cells[i]);
        }
        if (same < old.count)
            fputs("\033[J", stdout);
    }
    move_cursor(at, frame.cursor);
    fflush(stdout);
    free(old.cells);
    screen->shown = frame;
}

static void forget_form(struct screen *screen)
{
    free(screen->shown.cells);
    *screen = (struct screen){0};
}

void draw_form(struct screen *screen, const char *prompt, struct text text, size_t cursor)
{
    size_t partner;
    if (!find_partner(text, cursor, &partner))
        partner = SIZE_MAX;
    struct frame frame = lay_out(prompt, text, cursor, partner);
    const size_t rows = window_of(STDOUT_FILENO).rows, row = frame.cursor.row;
    const size_t all_rows = frame.count > 0 ? frame.cells[frame.count - 1].spot.row + 1 : 0;
    size_t hidden = MIN(screen->hidden_rows, all_rows > rows ? all_rows - rows : 0);
    hidden = row >= hidden + rows ? row + 1 - rows : MIN(hidden, row);
    screen->hidden_rows = hidden;
    keep_rows(&frame, hidden, rows);
    show_frame(screen, frame);
}

void finish_form(struct screen *screen, const char *prompt, struct text text)
{
    show_frame(screen, lay_out(prompt, text, text.size, SIZE_MAX));
    forget_form(screen);
}

/* A window that got narrower has wrapped the longer rows, which moved the cursor down. */
void erase_form(struct screen *screen)
{
    const struct frame *shown = &screen->shown;
    const size_t columns = window_of(STDOUT_FILENO).columns;
    struct spot cursor = {shown->cursor.row + shown->cursor.column / columns, 1};
    for (size_t i = 1; i < shown->count && shown->cells[i].spot.row <= shown->cursor.row; i++) {
        const size_t width = spot_after(&shown->cells[i - 1]).column;
        if (shown->cells[i].character == ROW_START && width > 0)
            cursor.row += (width - 1) / columns;
    }
    move_cursor(cursor, (struct spot){0, 0});
    fputs("\033[J", stdout);
    forget_form(screen);
}

void clear_screen(struct screen *screen)
{
    fputs("\033[H\033[2J", stdout);
    forget_form(screen);
}
