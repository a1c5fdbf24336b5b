/* lisp/write/write.c: writing lists, vectors and records.
 *
 * Each object that is open on the page has a frame on the work stack: the object, and the index
 * of its next part. A list keeps one frame, which moves along its pairs.
 */
#include "lisp/write/write.h"

#include "lisp/write/atom.h"
#include "lisp/write/labels.h"

enum {
    AT_CAR,
    AT_CDR,
};

struct writer {
    struct printer printer;
    value labels; /* from find_labels(); a label's TRUE becomes its number once that is written */
    intptr_t label_count;
};

static bool is_compound(value v)
{
    return is_pair(v) || is_vector(v) || is_record(v) || is_error_object(v);
}

/* TRUE, a number, or FALSE. */
static value label_of(const struct writer *writer, value object)
{
    if (writer->labels == FALSE)
        return FALSE;
    const value label = table_ref(writer->printer.vm, writer->labels, object);
    return label == TRUE || is_fixnum(label) ? label : FALSE;
}

/* Returns whether the label stands in for the object. */
static bool write_label(struct writer *writer, value object)
{
    value label = label_of(writer, object);
    if (label == FALSE)
        return false;
    const bool is_known = label != TRUE;
    if (!is_known) {
        label = make_fixnum(writer->label_count++);
        table_set(writer->printer.vm, writer->labels, object, label);
    }
    print_character(&writer->printer, '#');
    print_integer(&writer->printer, fixnum_value(label));
    print_character(&writer->printer, is_known ? '#' : '=');
    return is_known;
}

static void write_opening(struct printer *printer, value object)
{
    if (is_pair(object)) {
        print_character(printer, '(');
    } else if (is_vector(object)) {
        print_c(printer, "#(");
    } else if (is_record(object)) {
        print_c(printer, "#<");
        print_name(printer, as_record_type(as_record(object)->type)->name);
    } else {
        print_c(printer, "#<error");
    }
}

/* Writes an atom, or opens an object. */
static void begin(struct writer *writer, value v)
{
    if (!is_compound(v)) {
        print_atom(&writer->printer, v);
    } else if (!write_label(writer, v)) {
        write_opening(&writer->printer, v);
        push_part(writer->printer.vm, v, 0);
    }
}

static void write_separator(struct printer *printer, value object, size_t index)
{
    if (is_pair(object)) {
        if (index == AT_CDR)
            print_c(printer, " . ");
        return;
    }
    if (index > 0 || !is_vector(object))
        print_character(printer, ' ');
    if (!is_record(object))
        return;
    const value names = as_record_type(as_record(object)->type)->field_names;
    print_name(printer, vector_items(names)[index]);
    print_c(printer, ": ");
}

static bool has_part_to_write(value object, struct parts parts, size_t index)
{
    const bool is_tail = index == AT_CDR && (is_pair(object) || is_error_object(object));
    return index < parts.count && !(is_tail && parts.items[index] == NIL);
}

/* Begins the next part of the innermost open object, or closes it. */
static void take_step(struct writer *writer)
{
    struct printer *printer = &writer->printer;
    size_t index = (size_t)fixnum_value(work_pop(printer->vm));
    value object = work_pop(printer->vm);
    if (index == AT_CDR && is_pair(object) && is_pair(cdr(object)) &&
        label_of(writer, cdr(object)) == FALSE) {
        print_character(printer, ' ');
        object = cdr(object);
        index = AT_CAR;
    }
    const struct parts parts = parts_of(object);
    if (has_part_to_write(object, parts, index)) {
        write_separator(printer, object, index);
        if (printer->budget > 0) {
            push_part(printer->vm, object, index + 1);
            begin(writer, parts.items[index]);
            return;
        }
        print_c(printer, "...");
    }
    print_character(printer, is_pair(object) || is_vector(object) ? ')' : '>');
}

void write_shortened(struct midden *vm, value port, value v, enum write_style style, size_t budget)
{
    struct writer writer = {
        .printer = {.vm = vm, .port = port, .displays = style == STYLE_DISPLAY, .budget = budget},
        .labels = FALSE};
    if (style != STYLE_SIMPLE && is_compound(v))
        writer.labels =
            find_labels(vm, v, style == STYLE_SHARED ? LABEL_SHARING : LABEL_CYCLES, budget);

    const size_t base = vm->work.count;
    begin(&writer, v);
    while (vm->work.count > base) {
        poll_interrupt(vm);
        take_step(&writer);
    }
    port_end_write(vm, port);
}

void write_value(struct midden *vm, value port, value v, enum write_style style)
{
    write_shortened(vm, port, v, style, SIZE_MAX);
}

value value_to_string(struct midden *vm, value v, enum write_style style)
{
    const value port = open_output_string(vm);
    write_value(vm, port, v, style);
    return get_output_string(vm, port);
}
