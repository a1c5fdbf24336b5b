/* lisp/primitives/heap_map.c: (gc-heap-map), a picture of the heap's blocks. */
#include "gc/events.h"
#include "lisp/port/terminal.h"
#include "lisp/primitives/ports.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

enum {
    LEAST_COLUMNS = 20,
    MOST_TILES_PER_ROW = 256,
    TILES_PER_STEP = 8, /* rows are multiples of this, so that their offsets are round */
    COLOURED_ROWS = 16,
    PLAIN_ROWS = 5,
    OFFSET_COLUMNS = 7,
    LAYER_COLUMNS = 5,
    OLDEST_DIGIT = 9,
};

#define PLAIN "\033[0m"
#define FREE_STYLE "\033[0;38;5;244m"
#define PINNED_GROUND "\033[48;5;160m"
#define LARGE_GROUND "\033[48;5;240m"

struct canvas {
    struct midden *vm;
    value port;
    size_t columns;
    bool has_colour;
    size_t column; /* in running text */
};

static struct canvas open_canvas(struct midden *vm, value port)
{
    return (struct canvas){.vm = vm,
                           .port = port,
                           .columns = MAX(port_columns(port), LEAST_COLUMNS),
                           .has_colour = port_shows_colour(port)};
}

static void put(const struct canvas *canvas, const char *text)
{
    port_put_bytes(canvas->vm, canvas->port, text, strlen(text));
}

static void end_line(struct canvas *canvas)
{
    put(canvas, "\n");
    canvas->column = 0;
}

/* ---- Words ----------------------------------------------------------------------------------- */

/* The columns that text takes: escape sequences take none. */
static size_t width_of(const char *text)
{
    size_t width = 0;
    for (; *text; text++) {
        if (*text == '\033')
            text += strcspn(text, "m");
        else
            width += (*text & 0xc0) != 0x80;
    }
    return width;
}

/* Adds words that stay together, on a new line if they would not fit. */
static void say(struct canvas *canvas, const char *words)
{
    const size_t width = width_of(words);
    if (canvas->column > 0 && canvas->column + 1 + width > canvas->columns)
        end_line(canvas);
    if (canvas->column > 0)
        put(canvas, " ");
    put(canvas, words);
    canvas->column += width + (canvas->column > 0);
}

static void say_wrapped(struct canvas *canvas, const char *text)
{
    while (*text) {
        char word[80];
        const size_t size = strcspn(text, " ");
        snprintf(word, sizeof word, "%.*s", (int)size, text);
        say(canvas, word);
        text += size + (text[size] == ' ');
    }
}

struct label {
    char text[32];
};

static struct label show_size(size_t bytes)
{
    const char *unit = "KMGT";
    double amount = (double)bytes / 1024;
    for (; amount >= 1024 && unit[1]; unit++)
        amount /= 1024;
    struct label label = {"0"};
    if (bytes > 0)
        snprintf(label.text, sizeof label.text, "%.4g%c", amount, *unit);
    return label;
}

static void draw_heading(struct canvas *canvas, const struct gc_snapshot *snapshot)
{
    char text[256];
    snprintf(text, sizeof text, "%s: %zu of %zu blocks in use (%s of %s); a cell is %s",
             gc_collector_name(gc_working_collector(canvas->vm->heap)), snapshot->used_blocks,
             snapshot->block_count, show_size(snapshot->used_blocks * snapshot->block_bytes).text,
             show_size(snapshot->block_count * snapshot->block_bytes).text,
             show_size(snapshot->blocks_per_tile * snapshot->block_bytes).text);
    say_wrapped(canvas, text);
    end_line(canvas);
}

static void draw_offset(const struct canvas *canvas, const char *offset)
{
    port_printf(canvas->vm, canvas->port, "%*s ", OFFSET_COLUMNS - 1, offset);
}

/* ---- In colour: a bar's height is the fullness, and its colour the age ----------------------- */

static const struct age_band {
    uint8_t least;
    const char *name, *style;
} age_bands[] = {
    {0, "new", "\033[0;38;5;40m"}, {1, "1", "\033[0;38;5;220m"},  {2, "2-3", "\033[0;38;5;44m"},
    {4, "4-8", "\033[0;38;5;33m"}, {9, "9+", "\033[0;38;5;135m"},
};

static void draw_coloured_tile(const struct canvas *canvas, struct gc_tile tile)
{
    static const char *const bars[GC_TILE_FULL + 1] = {"▁", "▁", "▂", "▂", "▃", "▄",
                                                       "▅", "▅", "▆", "▇", "█"};
    if (!tile.in_use) {
        put(canvas, FREE_STYLE "·");
        return;
    }
    size_t band = COUNT_OF(age_bands) - 1;
    while (tile.age < age_bands[band].least)
        band--;
    put(canvas, age_bands[band].style);
    /* A full bar would hide the ground. */
    enum {
        HIGHEST_ON_GROUND = 8
    };
    const bool has_ground = tile.pinned || tile.large;
    if (has_ground)
        put(canvas, tile.pinned ? PINNED_GROUND : LARGE_GROUND);
    put(canvas,
        bars[has_ground && tile.fullness > HIGHEST_ON_GROUND ? HIGHEST_ON_GROUND : tile.fullness]);
}

static void draw_coloured_row(struct canvas *canvas, const char *offset,
                              const struct gc_tile *tiles, size_t count)
{
    draw_offset(canvas, offset);
    for (size_t i = 0; i < count; i++)
        draw_coloured_tile(canvas, tiles[i]);
    put(canvas, PLAIN);
    end_line(canvas);
}

static void draw_coloured_legend(struct canvas *canvas)
{
    say(canvas, "fullness ▁▂▃▄▅▆▇█ ");
    say(canvas, FREE_STYLE "·" PLAIN " free ");
    say(canvas, PINNED_GROUND " " PLAIN " pinned ");
    say(canvas, LARGE_GROUND " " PLAIN " large object");
    end_line(canvas);
    say(canvas, "age in pauses");
    for (size_t i = 0; i < COUNT_OF(age_bands); i++) {
        struct label entry;
        snprintf(entry.text, sizeof entry.text, "%s█" PLAIN " %s ", age_bands[i].style,
                 age_bands[i].name);
        say(canvas, entry.text);
    }
    end_line(canvas);
}

/* ---- Plainly: a line each for fullness, age and flags ---------------------------------------- */

static char show_fullness(struct gc_tile tile)
{
    return ".0123456789#"[tile.in_use + tile.fullness];
}

static char show_age(struct gc_tile tile)
{
    return " 0123456789"[tile.in_use + (tile.age < OLDEST_DIGIT ? tile.age : OLDEST_DIGIT)];
}

static char show_flags(struct gc_tile tile)
{
    return " pLP"[tile.pinned + 2 * tile.large];
}

/* A layer that would be blank is left out. */
static void draw_layer(struct canvas *canvas, const char *offset, const char *name,
                       char (*show)(struct gc_tile tile), const struct gc_tile *tiles, size_t count)
{
    while (count > 0 && show(tiles[count - 1]) == ' ')
        count--;
    if (count == 0)
        return;
    draw_offset(canvas, offset);
    port_printf(canvas->vm, canvas->port, "%-*s", LAYER_COLUMNS, name);
    for (size_t i = 0; i < count; i++)
        port_put_byte(canvas->vm, canvas->port, (uint8_t)show(tiles[i]));
    end_line(canvas);
}

static void draw_plain_row(struct canvas *canvas, const char *offset, const struct gc_tile *tiles,
                           size_t count)
{
    draw_layer(canvas, offset, "full", show_fullness, tiles, count);
    draw_layer(canvas, "", "age", show_age, tiles, count);
    draw_layer(canvas, "", "pin", show_flags, tiles, count);
}

static void draw_plain_legend(struct canvas *canvas)
{
    static const char *const lines[] = {
        "full: 0-9 tenths, # full, . free",
        "age: pauses in use, 9 for nine or more",
        "pin: p pinned, L large object, P both",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        say_wrapped(canvas, lines[i]);
        end_line(canvas);
    }
}

/* ---- The whole ------------------------------------------------------------------------------- */

static size_t tiles_per_row(const struct canvas *canvas)
{
    const size_t room = canvas->columns - OFFSET_COLUMNS - (canvas->has_colour ? 0 : LAYER_COLUMNS);
    const size_t step = room >= 8 * (size_t)TILES_PER_STEP ? 4 * TILES_PER_STEP : TILES_PER_STEP;
    return room < MOST_TILES_PER_ROW ? room - room % step : MOST_TILES_PER_ROW;
}

DEFINE_PRIMITIVE(gc_heap_map, "gc-heap-map", "midden gc", ARITY(0, 1),
                 "(gc-heap-map [port]) draws the heap's blocks by fullness, age and pinning.")
{
    struct canvas canvas =
        open_canvas(vm, optional_port(vm, args, count, 0, PORT_OUTPUT | PORT_TEXTUAL));
    const size_t width = tiles_per_row(&canvas);
    const size_t rows = canvas.has_colour ? COLOURED_ROWS : PLAIN_ROWS;
    /* Zeroed, since stale words in it would count as pins. */
    struct gc_tile tiles[MOST_TILES_PER_ROW * COLOURED_ROWS] = {{0}};
    const struct gc_snapshot snapshot = gc_snapshot_blocks(vm->heap, tiles, width * rows);

    if (port_is_mid_line(canvas.port))
        end_line(&canvas);
    draw_heading(&canvas, &snapshot);
    for (size_t first = 0; first < snapshot.tile_count; first += width) {
        const size_t left = snapshot.tile_count - first;
        const struct label offset =
            show_size(first * snapshot.blocks_per_tile * snapshot.block_bytes);
        (canvas.has_colour ? draw_coloured_row : draw_plain_row)(
            &canvas, offset.text, tiles + first, left < width ? left : width);
    }
    (canvas.has_colour ? draw_coloured_legend : draw_plain_legend)(&canvas);
    port_end_write(vm, canvas.port);
    return UNSPECIFIED;
}
