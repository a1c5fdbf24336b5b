/* lisp/compile/generate_primitives.c: choosing the instruction for a call to a primitive. */
#include "lisp/compile/generator.h"

/* The letters of a format that stand for arguments. */
static const char *argument_letters(enum opcode opcode)
{
    const char *format = instruction_kinds[opcode].format;
    return format + (format[0] == 'd' || format[0] == 'j');
}

static bool fits(enum opcode opcode, const struct node *node)
{
    const char *letters = argument_letters(opcode);
    size_t i = 0;
    for (; letters[i] && letters[i] != '*'; i++)
        if (i == node->count || (letters[i] == 'k' && node->children[i]->kind != NODE_CONSTANT))
            return false;
    return letters[i] == '*' ? node->count <= MOST_LISTED_SLOTS : i == node->count;
}

/* OPCODE_COUNT if there is none. Of a pair of branches, it is the UNLESS. */
static enum opcode choose_instruction(const struct primitive *primitive, const struct node *node)
{
    for (enum opcode opcode = OPCODE_COUNT; opcode-- > 0;)
        if (instruction_kinds[opcode].primitive[0] == primitive->name[0] &&
            strcmp(instruction_kinds[opcode].primitive, primitive->name) == 0 && fits(opcode, node))
            return opcode;
    return OPCODE_COUNT;
}

static struct line *emit_with_operands(struct generator *generator, enum opcode opcode,
                                       const struct node *node)
{
    const char *letters = argument_letters(opcode);
    const size_t named = strlen(letters);
    const uint32_t top = generator->top;
    uint32_t slots[MOST_LISTED_SLOTS] = {0};
    for (size_t i = 0; i < node->count; i++)
        if (i >= named || letters[i] != 'k')
            slots[i] = node_slot(generator, node->children[i]);

    struct line *line = emit(generator, opcode, node);
    for (size_t i = 0, constants = 0; i < node->count; i++) {
        if (i < named && letters[i] == 'k')
            line->constants[constants++] = node->children[i]->constant;
        else
            add_source(generator, line, slots[i]);
    }
    generator->top = top;
    return line;
}

static void generate_branch(struct generator *generator, enum opcode unless,
                            const struct node *node, struct context context)
{
    if (unless == OP_UNLESS_FALSE) {
        const struct context negated = {
            .use = FOR_TEST, .if_true = context.if_false, .if_false = context.if_true};
        generate_node(generator, node->children[0], negated);
        return;
    }
    emit_with_operands(generator, unless, node)->target = context.if_false.number;
    emit_jump(generator, context.if_true, node);
}

static void generate_boolean(struct generator *generator, enum opcode unless,
                             const struct node *node, struct context context)
{
    const struct context choice = {
        .use = FOR_TEST, .if_true = make_label(generator), .if_false = make_label(generator)};
    const struct label done = make_label(generator);
    generate_branch(generator, unless, node, choice);
    place_label(generator, choice.if_true);
    deliver_constant(generator, keep(generator->space, TRUE), context, node);
    emit_jump(generator, done, node);
    place_label(generator, choice.if_false);
    deliver_constant(generator, keep(generator->space, FALSE), context, node);
    place_label(generator, done);
}

void generate_primitive(struct generator *generator, const struct node *node,
                        struct context context)
{
    const struct primitive *primitive = primitive_of(kept_value(generator->space, node->constant));
    const enum opcode opcode = choose_instruction(primitive, node);
    if (opcode == OPCODE_COUNT) {
        generate_primitive_call(generator, node, context);
        return;
    }
    const char outcome = instruction_kinds[opcode].format[0];
    if (outcome == 'j' && context.use == FOR_TEST) {
        generate_branch(generator, opcode, node, context);
    } else if (outcome == 'j') {
        generate_boolean(generator, opcode, node, context);
    } else if (outcome == 'd') {
        const uint32_t slot = result_slot(generator, context);
        emit_with_operands(generator, opcode, node)->writes = (struct slot_range){slot, 1};
        deliver_slot(generator, slot, context, node);
    } else {
        emit_with_operands(generator, opcode, node);
        deliver_constant(generator, keep(generator->space, UNSPECIFIED), context, node);
    }
}
