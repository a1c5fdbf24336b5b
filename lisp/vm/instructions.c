/* lisp/vm/instructions.c: the instruction set as data. */
#include "lisp/vm/instructions.h"

#define DESCRIBE(name, primitive, format) {run_##name, #name, primitive, format},
const struct instruction_kind instruction_kinds[OPCODE_COUNT] = {EACH_INSTRUCTION(DESCRIBE)};

struct instruction_layout layout_instruction(enum opcode opcode, size_t listed_slots)
{
    size_t fields = listed_slots;
    size_t words = 0;
    const char *format = instruction_kinds[opcode].format;
    for (size_t i = 0; format[i]; i++) {
        if (is_field_operand(format[i]))
            fields++;
        else
            words++;
    }
    const size_t first_word = 1 + (fields + 1) / 2;
    return (struct instruction_layout){fields, first_word, first_word + words};
}

struct instruction_layout layout_at(enum opcode opcode, const value *pc)
{
    const struct instruction_layout fixed = layout_instruction(opcode, 0);
    if (!strchr(instruction_kinds[opcode].format, '*'))
        return fixed;
    return layout_instruction(opcode, (size_t)field(pc, fixed.fields - 1) >> FIXNUM_SHIFT);
}

enum opcode opcode_at(const value *pc)
{
    enum opcode opcode = 0;
    while (opcode < OPCODE_COUNT && handler_word(opcode) != pc[0])
        opcode++;
    ASSERT(opcode < OPCODE_COUNT, "an instruction starts with its handler");
    return opcode;
}
