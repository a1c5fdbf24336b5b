/* lisp/compile/emit.c: adding lines to a listing, handing out slots, and delivering results. */
#include "lisp/compile/generator.h"

struct line *emit(struct generator *generator, enum opcode opcode, const struct node *origin)
{
    struct listing *listing = generator->listing;
    APPEND(listing->scratch, &listing->lines,
           {.opcode = opcode, .top = generator->top, .origin = origin});
    /* An instruction may write the slot just above the top. */
    if (listing->frame_slots <= generator->top)
        listing->frame_slots = generator->top + 1;
    return &listing->lines.items[listing->lines.count - 1];
}

void add_source(struct generator *generator, struct line *line, uint32_t slot)
{
    ASSERT(line->source_count < MOST_LISTED_SLOTS, "the instruction has room for another operand");
    enum {
        USUAL_SOURCES = 4
    };
    if (line->source_count == 0 || line->source_count == USUAL_SOURCES) {
        const size_t room = line->source_count ? MOST_LISTED_SLOTS : USUAL_SOURCES;
        uint32_t *sources = NEW_ARRAY(generator->listing->scratch, uint32_t, room);
        for (size_t i = 0; i < line->source_count; i++)
            sources[i] = line->sources[i];
        line->sources = sources;
    }
    line->sources[line->source_count++] = slot;
}

void emit_move(struct generator *generator, uint32_t to, uint32_t from, const struct node *origin)
{
    if (to == from)
        return;
    struct line *line = emit(generator, OP_MOVE, origin);
    line->writes = (struct slot_range){to, 1};
    add_source(generator, line, from);
}

void emit_constant(struct generator *generator, uint32_t to, struct kept constant,
                   const struct node *origin)
{
    struct line *line = emit(generator, OP_CONSTANT, origin);
    line->writes = (struct slot_range){to, 1};
    line->constants[0] = constant;
}

struct label make_label(struct generator *generator)
{
    struct listing *listing = generator->listing;
    APPEND(listing->scratch, &listing->labels, 0);
    return (struct label){(uint32_t)listing->labels.count - 1};
}

void place_label(struct generator *generator, struct label label)
{
    ASSERT(label.number < generator->listing->labels.count, "the label belongs to this listing");
    generator->latest_label_line = generator->listing->lines.count;
    generator->listing->labels.items[label.number] = (uint32_t)generator->latest_label_line;
}

void emit_jump(struct generator *generator, struct label label, const struct node *origin)
{
    ASSERT(label.number < generator->listing->labels.count, "the label belongs to this listing");
    emit(generator, OP_JUMP, origin)->target = label.number;
}

uint32_t claim_slot(struct generator *generator)
{
    return generator->top++;
}

uint32_t reserve_slot(struct generator *generator, const struct node *origin)
{
    /* The collector looks at such a slot whether or not it is live. */
    if (generator->top >= MASKED_SLOTS)
        emit_constant(generator, generator->top, keep(generator->space, FALSE), origin);
    return claim_slot(generator);
}

uint32_t result_slot(const struct generator *generator, struct context context)
{
    return context.use == FOR_VALUE ? context.slot : generator->top;
}

void deliver_slot(struct generator *generator, uint32_t slot, struct context context,
                  const struct node *origin)
{
    switch (context.use) {
    case FOR_EFFECT:
        break;
    case FOR_VALUE:
        emit_move(generator, context.slot, slot, origin);
        break;
    case FOR_TEST: {
        struct line *branch = emit(generator, OP_IF_FALSE, origin);
        branch->target = context.if_false.number;
        add_source(generator, branch, slot);
        emit_jump(generator, context.if_true, origin);
        break;
    }
    case FOR_RETURN:
        add_source(generator, emit(generator, OP_RETURN, origin), slot);
        break;
    }
}

void deliver_constant(struct generator *generator, struct kept constant, struct context context,
                      const struct node *origin)
{
    switch (context.use) {
    case FOR_EFFECT:
        break;
    case FOR_VALUE:
        emit_constant(generator, context.slot, constant, origin);
        break;
    case FOR_TEST:
        emit_jump(generator, constant.word == FALSE ? context.if_false : context.if_true, origin);
        break;
    case FOR_RETURN:
        emit(generator, OP_RETURN_K, origin)->constants[0] = constant;
        break;
    }
}
