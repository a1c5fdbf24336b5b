/* lisp/read/read.c: assembling tokens into data.
 *
 * What has been opened and not finished is a stack of frames. The innermost is in `struct reader`
 * and the others are on the interpreter's work stack, so nesting takes no C stack.
 *
 * A label stands for a box until its datum is finished. The pairs and vectors that may have
 * received such a box are noted, and mended when the outermost datum is finished.
 */
#include "lisp/read/read.h"

#include "lisp/object/table.h"
#include "lisp/read/token.h"

enum frame_kind {
    FRAME_OUTERMOST,
    FRAME_LIST,
    FRAME_AFTER_DOT,
    FRAME_AFTER_TAIL,
    FRAME_VECTOR,
    FRAME_BYTEVECTOR,
    FRAME_ABBREVIATION,
    FRAME_COMMENT,
    FRAME_LABEL,
};

struct frame {
    enum frame_kind kind;
    struct position position;
    value detail; /* the closing bracket, the abbreviation's symbol, or the label's box */
    struct list_builder items;
};

struct reader {
    struct midden *vm;
    struct scanner scanner;
    struct frame frame;
    value positions; /* a table, or FALSE */
    value labels;    /* a table from numbers to boxes, or FALSE */
    value to_mend;   /* a list of pairs and vectors */
};

/* A finished datum, and where it starts. */
struct item {
    value datum;
    struct position position;
};

static void open_frame(struct reader *reader, enum frame_kind kind, struct position position,
                       value detail)
{
    struct midden *vm = reader->vm;
    work_push(vm, make_fixnum(reader->frame.kind));
    work_push(vm, reader->frame.position.packed);
    work_push(vm, reader->frame.detail);
    work_push(vm, reader->frame.items.first);
    work_push(vm, reader->frame.items.last);
    reader->frame = (struct frame){kind, position, detail, EMPTY_LIST_BUILDER};
}

/* Ends the innermost frame, which has made `datum`. */
static struct item close_frame(struct reader *reader, value datum)
{
    struct midden *vm = reader->vm;
    const struct item item = {datum, reader->frame.position};
    reader->frame.items.last = work_pop(vm);
    reader->frame.items.first = work_pop(vm);
    reader->frame.detail = work_pop(vm);
    reader->frame.position.packed = work_pop(vm);
    reader->frame.kind = (enum frame_kind)fixnum_value(work_pop(vm));
    return item;
}

COLD static noreturn void reject(const struct reader *reader, struct position position,
                                 const char *message)
{
    raise_read_error(&reader->scanner, ERROR_READ, position, "%s", message);
}

/* ---- Datum labels ---------------------------------------------------------------------------- */

static value resolve(value datum)
{
    while (has_type(datum, TYPE_BOX) && as_box(datum)->content != UNBOUND)
        datum = as_box(datum)->content;
    return datum;
}

static value define_label(struct reader *reader, value number)
{
    if (reader->labels == FALSE)
        reader->labels = make_table(reader->vm, 1);
    const value box = make_filled(reader->vm, TYPE_BOX, 1, UNBOUND);
    table_set(reader->vm, reader->labels, number, box);
    return box;
}

static value refer_to_label(const struct reader *reader, struct token token)
{
    const value box =
        reader->labels == FALSE ? UNBOUND : table_ref(reader->vm, reader->labels, token.datum);
    if (box == UNBOUND)
        raise_read_error(&reader->scanner, ERROR_READ, token.position,
                         "#%td# refers to no label: #%td= must come before it in the same datum",
                         fixnum_value(token.datum), fixnum_value(token.datum));
    return resolve(box);
}

static struct item finish_label(struct reader *reader, struct item item)
{
    const value box = reader->frame.detail;
    if (item.datum == box)
        reject(reader, reader->frame.position, "this label stands for nothing but itself");
    store(reader->vm, &as_box(box)->content, item.datum);
    close_frame(reader, item.datum);
    return item;
}

static void mend_later(struct reader *reader, value container)
{
    reader->to_mend = cons(reader->vm, container, reader->to_mend);
}

static void mend_references(struct reader *reader)
{
    struct midden *vm = reader->vm;
    for (; reader->to_mend != NIL; reader->to_mend = cdr(reader->to_mend)) {
        const value container = car(reader->to_mend);
        if (is_pair(container)) {
            set_car(vm, container, resolve(car(container)));
            set_cdr(vm, container, resolve(cdr(container)));
        } else {
            for (size_t i = 0; i < object_length(container); i++)
                vector_set(vm, container, i, resolve(vector_items(container)[i]));
        }
    }
    reader->labels = FALSE;
}

/* ---- Lists, vectors and bytevectors ---------------------------------------------------------- */

static void note_position(const struct reader *reader, value pair, value packed)
{
    if (reader->positions != FALSE)
        table_set(reader->vm, reader->positions, pair, packed);
}

/* A list's first pair gets the position of its opening later, in place of its symbol's. */
static void add_item(struct reader *reader, struct list_builder *list, struct item item)
{
    list_add(reader->vm, list, item.datum);
    if (is_symbol(item.datum))
        note_position(reader, list->last, make_fixnum(-fixnum_value(item.position.packed)));
    else if (has_type(item.datum, TYPE_BOX))
        mend_later(reader, list->last);
}

static void add_tail(struct reader *reader, value tail)
{
    list_finish(reader->vm, &reader->frame.items, tail);
    if (has_type(tail, TYPE_BOX))
        mend_later(reader, reader->frame.items.last);
    reader->frame.kind = FRAME_AFTER_TAIL;
}

static void add_byte(struct reader *reader, struct item item)
{
    if (!is_fixnum(item.datum) || (uintptr_t)fixnum_value(item.datum) > UINT8_MAX)
        reject(reader, item.position, "a bytevector holds only exact integers from 0 to 255");
    list_add(reader->vm, &reader->frame.items, item.datum);
}

static struct item finish_list(struct reader *reader)
{
    const value list = reader->frame.items.first;
    if (list != NIL)
        note_position(reader, list, reader->frame.position.packed);
    return close_frame(reader, list);
}

static struct item finish_abbreviation(struct reader *reader, struct item item)
{
    list_add(reader->vm, &reader->frame.items, reader->frame.detail);
    add_item(reader, &reader->frame.items, item);
    return finish_list(reader);
}

static struct item finish_vector(struct reader *reader)
{
    const value vector = list_to_vector(reader->vm, reader->frame.items.first);
    if (reader->labels != FALSE)
        mend_later(reader, vector);
    return close_frame(reader, vector);
}

static struct item finish_bytevector(struct reader *reader)
{
    value list = reader->frame.items.first;
    const value bytevector = make_bytes(reader->vm, TYPE_BYTEVECTOR, (size_t)list_length(list));
    for (uint8_t *next = object_bytes(bytevector); list != NIL; list = cdr(list))
        *next++ = (uint8_t)fixnum_value(car(list));
    return close_frame(reader, bytevector);
}

/* ---- Punctuation ----------------------------------------------------------------------------- */

/* For a frame that no bracket can close yet; NULL for the others. */
static const char *missing_datum_message(enum frame_kind kind)
{
    switch (kind) {
    case FRAME_AFTER_DOT:
        return "a datum must follow the dot";
    case FRAME_ABBREVIATION:
        return "a datum must follow this quotation mark";
    case FRAME_COMMENT:
        return "a datum must follow #;";
    case FRAME_LABEL:
        return "a datum must follow this label";
    default:
        return NULL;
    }
}

static struct item close_bracket(struct reader *reader, struct token token)
{
    const struct frame *frame = &reader->frame;
    const int bracket = (int)character_value(token.datum);
    if (frame->kind == FRAME_OUTERMOST)
        raise_read_error(&reader->scanner, ERROR_READ, token.position,
                         "unexpected %c: there is no open parenthesis for it to close", bracket);
    if (missing_datum_message(frame->kind))
        reject(reader, frame->kind == FRAME_AFTER_DOT ? token.position : frame->position,
               missing_datum_message(frame->kind));
    if (token.datum != frame->detail)
        raise_read_error(&reader->scanner, ERROR_READ, token.position,
                         "expected %c to close what opened at line %zu, column %zu, but found %c",
                         (int)character_value(frame->detail), position_line(frame->position),
                         position_column(frame->position), bracket);
    if (frame->kind == FRAME_VECTOR)
        return finish_vector(reader);
    return frame->kind == FRAME_BYTEVECTOR ? finish_bytevector(reader) : finish_list(reader);
}

static void take_dot(struct reader *reader, struct token token)
{
    if (reader->frame.kind != FRAME_LIST || reader->frame.items.first == NIL)
        reject(reader, token.position,
               "unexpected dot: it belongs before the last datum of a list, as in (a . b)");
    reader->frame.kind = FRAME_AFTER_DOT;
}

COLD static noreturn void reject_early_end(const struct reader *reader)
{
    const struct frame *frame = &reader->frame;
    if (frame->kind != FRAME_AFTER_DOT && missing_datum_message(frame->kind))
        raise_read_error(&reader->scanner, ERROR_INCOMPLETE, frame->position, "%s",
                         missing_datum_message(frame->kind));
    const int bracket = (int)character_value(frame->detail);
    raise_read_error(&reader->scanner, ERROR_INCOMPLETE, frame->position,
                     "this %s is never closed: %c is missing",
                     bracket == ')' ? "parenthesis" : "bracket", bracket);
}

/* ---- Data ------------------------------------------------------------------------------------ */

/* Reads tokens until one finishes a datum, at any depth. */
static struct item next_item(struct reader *reader)
{
    static const enum frame_kind frame_opened_by[] = {
        [TOKEN_LIST] = FRAME_LIST,
        [TOKEN_VECTOR] = FRAME_VECTOR,
        [TOKEN_BYTEVECTOR] = FRAME_BYTEVECTOR,
        [TOKEN_ABBREVIATION] = FRAME_ABBREVIATION,
        [TOKEN_DATUM_COMMENT] = FRAME_COMMENT,
    };
    for (;;) {
        const struct token token = next_token(&reader->scanner);
        switch (token.kind) {
        case TOKEN_END:
            if (reader->frame.kind != FRAME_OUTERMOST)
                reject_early_end(reader);
            return (struct item){END_OF_FILE, token.position};
        case TOKEN_ATOM:
            return (struct item){token.datum, token.position};
        case TOKEN_REFERENCE:
            return (struct item){refer_to_label(reader, token), token.position};
        case TOKEN_CLOSE:
            return close_bracket(reader, token);
        case TOKEN_DOT:
            take_dot(reader, token);
            break;
        case TOKEN_LABEL:
            open_frame(reader, FRAME_LABEL, token.position, define_label(reader, token.datum));
            break;
        default:
            open_frame(reader, frame_opened_by[token.kind], token.position, token.datum);
        }
    }
}

/* Hands a datum to the frame that waits for it. */
static void deliver(struct reader *reader, struct item item)
{
    switch (reader->frame.kind) {
    case FRAME_LIST:
        add_item(reader, &reader->frame.items, item);
        break;
    case FRAME_AFTER_DOT:
        add_tail(reader, item.datum);
        break;
    case FRAME_VECTOR:
        list_add(reader->vm, &reader->frame.items, item.datum);
        break;
    case FRAME_BYTEVECTOR:
        add_byte(reader, item);
        break;
    case FRAME_COMMENT:
        close_frame(reader, item.datum);
        break;
    default:
        reject(reader, item.position, "only one datum may follow the dot in a list");
    }
}

static struct item read_outermost(struct reader *reader)
{
    const struct frame *frame = &reader->frame;
    for (;;) {
        poll_interrupt(reader->vm);
        struct item item = next_item(reader);
        while (frame->kind == FRAME_ABBREVIATION || frame->kind == FRAME_LABEL)
            item = frame->kind == FRAME_LABEL ? finish_label(reader, item)
                                              : finish_abbreviation(reader, item);
        if (frame->kind == FRAME_OUTERMOST) {
            mend_references(reader);
            return item;
        }
        deliver(reader, item);
    }
}

static struct reader make_reader(struct midden *vm, value port, size_t source, value positions)
{
    return (struct reader){.vm = vm,
                           .scanner = make_scanner(vm, port, source),
                           .frame = {.kind = FRAME_OUTERMOST},
                           .positions = positions,
                           .labels = FALSE,
                           .to_mend = NIL};
}

value read_datum(struct midden *vm, value port)
{
    struct reader reader = make_reader(vm, port, 0, FALSE);
    const value datum = read_outermost(&reader).datum;
    return datum == END_OF_FILE ? port_take_end(port) : datum;
}

value read_program(struct midden *vm, value text, size_t source, bool fold_case, value positions)
{
    const value port = open_input_string(vm, text);
    port_set_flag(port, PORT_FOLD_CASE, fold_case);
    struct reader reader = make_reader(vm, port, source, positions);
    struct list_builder forms = EMPTY_LIST_BUILDER;
    for (struct item item; (item = read_outermost(&reader)).datum != END_OF_FILE;)
        add_item(&reader, &forms, item);
    return forms.first;
}
