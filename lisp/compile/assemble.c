/* lisp/compile/assemble.c: writing a listing into a code object, as vm/code.h describes it. */
#include "lisp/compile/frames.h"
#include "lisp/compile/listing.h"
#include "lisp/vm/stack.h"

/* Offsets and jumps are 32-bit fields. */
enum {
    MOST_CODE_BYTES = 1 << 30
};

static size_t listed_slots(const struct line *line)
{
    return line_has(line, '*') ? line->source_count : 0;
}

static size_t line_words(const struct line *line)
{
    return layout_instruction(line->opcode, listed_slots(line)).size;
}

/* The commonest instructions that can neither allocate nor fail. */
static bool needs_safepoint(const struct line *line)
{
    switch (line->opcode) {
    case OP_MOVE:
    case OP_CONSTANT:
    case OP_FREE:
    case OP_UNBOX:
    case OP_SET_BOX:
    case OP_JUMP:
    case OP_SWITCH:
    case OP_ARM:
    case OP_RETURN:
    case OP_RETURN_K:
    case OP_ENTER:
    case OP_ENTER_REST:
    case OP_IF_FALSE ... OP_UNLESS_EQ_K:
        return false;
    default:
        return true;
    }
}

static size_t safepoint_words(const struct line *line)
{
    return (needs_safepoint(line) ? 1 + mask_count(line->top) : 0) +
           (line_has(line, 'r') ? 1 + mask_count(line->writes.first) : 0);
}

value allocate_code(struct listing *listing)
{
    struct midden *vm = listing->space->vm;
    size_t words = 0;
    size_t table_words = 2;
    for (size_t i = 0; i < listing->lines.count; i++) {
        struct line *line = &listing->lines.items[i];
        line->offset = (uint32_t)(sizeof(struct code) + words * sizeof(value));
        words += line_words(line);
        table_words += safepoint_words(line);
    }
    if ((words + table_words) * sizeof(value) > MOST_CODE_BYTES)
        raise_error_at(vm, ERROR_SYNTAX, listing->function->lambda->position, NIL,
                       "this procedure is too large: its code may take at most 1G");
    note_frame_size(vm, listing->frame_slots);
    return make_code(vm, frame_name(listing->space, listing->function), words + table_words);
}

struct assembler {
    const struct listing *listing;
    value code;
    value *next_safepoint;
};

static int32_t slot_offset(uint32_t slot)
{
    return (int32_t)(slot * sizeof(value));
}

static const value *add_safepoint(struct assembler *assembler, size_t offset, uint32_t top,
                                  const value *masks)
{
    value *safepoint = assembler->next_safepoint;
    ASSERT(safepoint + mask_count(top) <
               vector_items(assembler->code) + object_length(assembler->code),
           "the code object has room for the safepoint");
    safepoint[0] = pack_fields((int32_t)offset, (int32_t)top);
    memcpy(safepoint + 1, masks, mask_count(top) * sizeof *masks);
    assembler->next_safepoint += 1 + mask_count(top);
    return safepoint;
}

static value make_return_word(struct assembler *assembler, size_t index, const value *word)
{
    ASSERT(index < assembler->listing->lines.count, "the listing has this line");
    const uint32_t base = assembler->listing->lines.items[index].writes.first;
    value masks[MOST_MASKS];
    slots_live_across(assembler->listing, index, masks);
    const value *safepoint =
        add_safepoint(assembler, offset_in_code(assembler->code, word), base, masks);
    return pack_fields(slot_offset(base + 1), (int32_t)((size_t)(safepoint - word) * sizeof *word));
}

static void write_fields(const struct listing *listing, const struct line *line, value *pc)
{
    int32_t fields[MOST_LISTED_SLOTS + 4];
    size_t count = 0;
    size_t sources = 0;
    size_t integers = 0;
    for (const char *letter = instruction_kinds[line->opcode].format; *letter; letter++) {
        if (*letter == 'd')
            fields[count++] = slot_offset(line->writes.first);
        else if (*letter == 's')
            fields[count++] = slot_offset(line->sources[sources++]);
        else if (*letter == 'i')
            fields[count++] = (int32_t)make_fixnum(line->integers[integers++]);
        else if (*letter == 'j')
            fields[count++] = (int32_t)(listing->lines.items[line->target].offset - line->offset);
        else if (*letter == '*')
            fields[count++] = (int32_t)make_fixnum(line->source_count);
    }
    while (sources < line->source_count)
        fields[count++] = slot_offset(line->sources[sources++]);
    memcpy(pc + 1, fields, count * sizeof *fields);
}

static void write_words(struct assembler *assembler, size_t index, value *word)
{
    const struct workspace *space = assembler->listing->space;
    const struct line *line = &assembler->listing->lines.items[index];
    const struct kept *constant = line->constants;
    const struct move *move = line->moves;
    for (const char *letter = instruction_kinds[line->opcode].format; *letter; letter++) {
        if (*letter == 'k') {
            store(space->vm, word, kept_value(space, *constant++));
        } else if (*letter == 'p') {
            *word = wrap_pointer(line->primitive);
        } else if (*letter == 'm') {
            *word = pack_fields(slot_offset(move->to), slot_offset(move->from));
            move++;
        } else if (*letter == 'r') {
            *word = make_return_word(assembler, index, word);
        }
        word += !is_field_operand(*letter);
    }
}

static void write_line(struct assembler *assembler, size_t index)
{
    const struct line *line = &assembler->listing->lines.items[index];
    value *pc = (value *)address_in_code(assembler->code, line->offset);
    if (needs_safepoint(line)) {
        value masks[MOST_MASKS];
        slots_live_during(assembler->listing, index, masks);
        add_safepoint(assembler, line->offset, line->top, masks);
    }
    pc[0] = handler_word(line->opcode);
    write_fields(assembler->listing, line, pc);
    write_words(assembler, index,
                pc + layout_instruction(line->opcode, listed_slots(line)).first_word);
}

/* FALSE for code that has no place in the user's files. */
static value make_position_table(const struct listing *listing)
{
    const struct workspace *space = listing->space;
    struct midden *vm = space->vm;
    const size_t start = vm->work.count;
    const struct node *latest = NULL;
    bool has_user_position = false;
    for (size_t i = 0; i < listing->lines.count; i++) {
        const struct line *line = &listing->lines.items[i];
        const struct node *origin = line->origin;
        if (!needs_safepoint(line) ||
            (latest && latest->position.packed == origin->position.packed &&
             latest->inlined_calls.word == origin->inlined_calls.word))
            continue;
        latest = origin;
        has_user_position |=
            is_user_position(origin->position) || origin->inlined_calls.word != NIL;
        work_push(vm, line->offset);
        work_push(vm, origin->position.packed);
        work_push(vm, calls_in_frame(space, listing->function, origin));
    }
    const value table = has_user_position
                            ? vector_from_array(vm, vm->work.items + start, vm->work.count - start)
                            : FALSE;
    vm->work.count = start;
    return table;
}

void assemble(const struct listing *listing, value code)
{
    const struct function *function = listing->function;
    const struct line *last = &listing->lines.items[listing->lines.count - 1];
    value *end = (value *)address_in_code(code, last->offset) + line_words(last);
    end[0] = END_OF_INSTRUCTIONS;
    end[1] = offset_in_code(code, end);

    struct assembler assembler = {.listing = listing, .code = code, .next_safepoint = end + 2};
    for (size_t i = 0; i < listing->lines.count; i++)
        write_line(&assembler, i);
    if (!function->has_rest)
        as_code(code)->arity = make_fixnum((intptr_t)function->parameters.count);
    const value positions = make_position_table(listing);
    store(listing->space->vm, &as_code(code)->positions, positions);
}
