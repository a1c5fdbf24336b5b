/* lisp/vm/code.c: making code objects and reading their tables. */
#include "lisp/vm/code.h"

static const value *end_of_instructions(const value *pc)
{
    while (*pc != END_OF_INSTRUCTIONS)
        pc++;
    return pc;
}

value code_of_instruction(const value *pc)
{
    const value *end = end_of_instructions(pc);
    return tag_object((const char *)end - end[1]);
}

const struct safepoint *safepoint_of_instruction(const value *pc)
{
    const value *end = end_of_instructions(pc);
    const size_t offset = end[1] - (size_t)(end - pc) * sizeof(value);
    const struct safepoint *safepoint = (const struct safepoint *)(end + 2);
    while (safepoint->offset < offset)
        safepoint = (const struct safepoint *)&safepoint->masks[mask_count(safepoint->top)];
    ASSERT(safepoint->offset == offset, "an instruction that can collect has a safepoint");
    return safepoint;
}

value make_code(struct midden *vm, value name, size_t word_count)
{
    const size_t length = sizeof(struct code) / sizeof(value) - 1 + word_count;
    const value object = make_filled(vm, TYPE_CODE, length, make_fixnum(0));
    struct code *code = as_code(object);
    code->arity = make_fixnum(-1);
    code->positions = FALSE;
    store(vm, &code->name, name);
    return object;
}

value make_entry_code(struct midden *vm, value name, enum opcode entry)
{
    const value code = make_code(vm, name, layout_instruction(entry, 0).size);
    as_code(code)->words[0] = handler_word(entry);
    return code;
}

value make_primitive_procedure(struct midden *vm, const struct primitive *primitive)
{
    const value code = make_entry_code(vm, intern(vm, primitive->name), OP_ENTER_PRIMITIVE);
    as_code(code)->words[1] = wrap_pointer(primitive);
    return make_procedure(vm, code, 0);
}

const struct primitive *primitive_of(value v)
{
    if (!is_procedure(v) || !is_entered_by(v, OP_ENTER_PRIMITIVE))
        return NULL;
    return unwrap_pointer(as_code(as_procedure(v)->code)->words[1]);
}

const struct primitive *find_primitive(const char *name)
{
    for (size_t i = 0; i < primitive_count(); i++)
        if (strcmp(primitive_at(i)->name, name) == 0)
            return primitive_at(i);
    return NULL;
}

struct arity procedure_arity(value procedure)
{
    const value *entry = as_code(as_procedure(procedure)->code)->words;
    const bool is_fixed = is_entered_by(procedure, OP_ENTER);
    if (is_fixed || is_entered_by(procedure, OP_ENTER_REST)) {
        const uint32_t required = (uint32_t)field(entry, 0) >> FIXNUM_SHIFT;
        return (struct arity){required, is_fixed ? required : ANY_NUMBER};
    }
    const struct primitive *primitive = primitive_of(procedure);
    return primitive ? primitive->arity : (struct arity){0, ANY_NUMBER};
}

value select_clause(value procedure, size_t count)
{
    for (size_t i = 0; i < free_count(procedure); i++) {
        const value clause = as_procedure(procedure)->free[i];
        if (as_code(as_procedure(clause)->code)->arity == make_fixnum((intptr_t)count) ||
            arity_allows(procedure_arity(clause), count))
            return clause;
    }
    return FALSE;
}

bool procedure_accepts(value procedure, size_t count)
{
    return is_entered_by(procedure, OP_ENTER_CASES)
               ? select_clause(procedure, count) != FALSE
               : arity_allows(procedure_arity(procedure), count);
}
