/* lisp/compile/generate_calls.c: instructions for calls and loops, and placing their arguments.
 *
 * An argument is computed straight into its slot where that is free. Otherwise, and when it is a
 * variable, it is moved there, by the call instruction itself if there are few such moves. */
#include "lisp/compile/generator.h"
#include "lisp/object/global.h"

enum {
    NO_SLOT = INT32_MAX,
    MOST_ORDERED_MOVES = 32,
    LINES_SEARCHED_BACK = 24,
};

struct transfer {
    struct generator *generator;
    const struct node *origin;
    ARRAY_OF(struct move) moves;
    uint32_t callee_slot;     /* read by the instruction, so no earlier move may overwrite it */
    uint32_t first_temporary; /* the top before any argument was computed */
};

static struct transfer start_transfer(struct generator *generator, const struct node *origin)
{
    return (struct transfer){.generator = generator,
                             .origin = origin,
                             .callee_slot = NO_SLOT,
                             .first_temporary = generator->top};
}

static void reserve_up_to(struct transfer *transfer, uint32_t slot)
{
    while (transfer->generator->top < slot)
        reserve_slot(transfer->generator, transfer->origin);
}

static void add_move(struct transfer *transfer, uint32_t to, uint32_t from)
{
    if (to != from)
        APPEND(transfer->generator->listing->scratch, &transfer->moves, {to, from});
}

static void pass_node(struct transfer *transfer, uint32_t slot, const struct node *node)
{
    reserve_up_to(transfer, slot);
    add_move(transfer, slot, node_slot(transfer->generator, node));
}

static void pass_variable(struct transfer *transfer, uint32_t slot, const struct variable *variable)
{
    reserve_up_to(transfer, slot);
    add_move(transfer, slot, variable_slot(transfer->generator, variable, transfer->origin));
}

static void pass_nodes(struct transfer *transfer, uint32_t first, struct node *const *nodes,
                       size_t count)
{
    for (uint32_t i = 0; i < count; i++)
        pass_node(transfer, first + i, nodes[i]);
    reserve_up_to(transfer, first + (uint32_t)count);
}

/* ---- Fewer moves ----------------------------------------------------------------------------- */

static bool is_still_needed(const struct transfer *transfer, uint32_t slot)
{
    for (size_t i = 0; i < transfer->moves.count; i++)
        if (transfer->moves.items[i].from == slot)
            return true;
    return slot == transfer->callee_slot;
}

static bool line_touches(const struct line *line, uint32_t slot)
{
    for (size_t i = 0; i < line->source_count; i++)
        if (line->sources[i] == slot)
            return true;
    for (size_t i = 0; i < line->move_count; i++)
        if (line->moves[i].from == slot)
            return true;
    return range_has(line->arguments, slot) || range_has(line->writes, slot);
}

/* Makes the line that computed a temporary write it to its destination, if nothing since has used
 * the destination's old value. */
static bool compute_in_place(struct transfer *transfer, struct move move)
{
    const struct generator *generator = transfer->generator;
    const struct listing *listing = generator->listing;
    if (move.from < transfer->first_temporary || move.from >= MASKED_SLOTS)
        return false;
    for (size_t i = listing->lines.count;
         i > generator->latest_label_line && i + LINES_SEARCHED_BACK > listing->lines.count; i--) {
        struct line *line = &listing->lines.items[i - 1];
        if (range_has(line->writes, move.from)) {
            if (!line_has(line, 'd') || line->opcode == OP_RECEIVE)
                return false;
            line->writes.first = move.to;
            return true;
        }
        if (line_touches(line, move.to) || line_touches(line, move.from))
            return false;
    }
    return false;
}

static bool move_early(struct transfer *transfer, struct move move)
{
    if (transfer->moves.count <= MOST_FUSED_MOVES)
        return false;
    emit_move(transfer->generator, move.to, move.from, transfer->origin);
    return true;
}

/* Removes the moves that `settle` takes care of, among those that overwrite nothing needed. */
static void settle_moves(struct transfer *transfer,
                         bool (*settle)(struct transfer *transfer, struct move move))
{
    struct move *moves = transfer->moves.items;
    for (size_t before = MOST_ORDERED_MOVES + 1; transfer->moves.count < before;) {
        before = transfer->moves.count;
        for (size_t i = before; i > 0; i--)
            if (!is_still_needed(transfer, moves[i - 1].to) && settle(transfer, moves[i - 1]))
                moves[i - 1] = moves[--transfer->moves.count];
    }
}

static uint32_t copy_to_top(struct transfer *transfer, uint32_t slot)
{
    emit_move(transfer->generator, transfer->generator->top, slot, transfer->origin);
    return claim_slot(transfer->generator);
}

/* The last resort, for very many moves or a long cycle: all go by way of new slots. */
static void move_through_copies(struct transfer *transfer)
{
    struct move *moves = transfer->moves.items;
    if (transfer->callee_slot != NO_SLOT)
        transfer->callee_slot = copy_to_top(transfer, transfer->callee_slot);
    for (size_t i = 0; i < transfer->moves.count; i++)
        moves[i].from = copy_to_top(transfer, moves[i].from);
    for (size_t i = 0; i < transfer->moves.count; i++)
        emit_move(transfer->generator, moves[i].to, moves[i].from, transfer->origin);
    transfer->moves.count = 0;
}

static struct line *emit_transfer(struct transfer *transfer, enum opcode family)
{
    settle_moves(transfer, compute_in_place);
    settle_moves(transfer, move_early);
    if (transfer->moves.count > MOST_FUSED_MOVES)
        move_through_copies(transfer);

    struct line *line = emit(transfer->generator, family + transfer->moves.count, transfer->origin);
    line->move_count = (uint8_t)transfer->moves.count;
    for (size_t i = 0; i < transfer->moves.count; i++)
        line->moves[i] = transfer->moves.items[i];
    if (transfer->callee_slot != NO_SLOT)
        add_source(transfer->generator, line, transfer->callee_slot);
    return line;
}

/* ---- Loops and primitives -------------------------------------------------------------------- */

static void jump_to_start(struct generator *generator, const struct node *node,
                          const struct function *function, size_t first_argument)
{
    struct transfer transfer = start_transfer(generator, node);
    const struct variable_list parameters = function->parameters;
    if (parameters.count > 0)
        pass_nodes(&transfer, parameters.items[0]->location.index, node->children + first_argument,
                   parameters.count);
    emit_transfer(&transfer, OP_LOOP_0)->target = function->start.number;
}

void generate_continue(struct generator *generator, const struct node *node)
{
    jump_to_start(generator, node, node->function, 0);
}

void generate_primitive_call(struct generator *generator, const struct node *node,
                             struct context context)
{
    const uint32_t first = generator->top;
    const uint32_t result = result_slot(generator, context);
    struct transfer transfer = start_transfer(generator, node);
    pass_nodes(&transfer, first, node->children, node->count);
    struct line *line = emit_transfer(&transfer, OP_CALL_PRIMITIVE_0);
    line->primitive = primitive_of(kept_value(generator->space, node->constant));
    line->writes = (struct slot_range){result, 1};
    line->arguments = (struct slot_range){first, (uint32_t)node->count};
    line->integers[0] = first;
    line->integers[1] = (uint32_t)node->count;
    generator->top = first;
    deliver_slot(generator, result, context, node);
}

/* ---- Calls ----------------------------------------------------------------------------------- */

struct callee {
    enum opcode family; /* of the call that is not in tail position */
    struct kept constant;
    bool needs_closure; /* a direct call must put it in the new frame */
    struct variable_list lifted;
};

static struct callee describe_callee(struct generator *generator, const struct node *call)
{
    struct workspace *space = generator->space;
    const struct node *head = call->children[0];
    const struct function *known = known_callee(call);
    if (known) {
        const bool is_lifted = known->representation == REPRESENT_LIFTED;
        return (struct callee){OP_CALL_DIRECT_0, known->code,
                               known->representation == REPRESENT_CLOSURE,
                               is_lifted ? known->free : (struct variable_list){0}};
    }
    if (head->kind == NODE_GLOBAL) {
        const bool may_link =
            space->vm->optimise && !global_is(kept_value(space, head->constant), GLOBAL_ASSIGNED);
        return (struct callee){.family = may_link ? OP_CALL_UNLINKED_0 : OP_CALL_GLOBAL_0,
                               .constant = head->constant};
    }
    const value procedure = head->kind == NODE_CONSTANT ? kept_value(space, head->constant) : FALSE;
    if (is_procedure(procedure) &&
        as_code(as_procedure(procedure)->code)->arity == make_fixnum((intptr_t)call->count - 1))
        return (struct callee){.family = OP_CALL_DIRECT_0,
                               .constant = keep(space, as_procedure(procedure)->code),
                               .needs_closure = free_count(procedure) > 0};
    return (struct callee){.family = OP_CALL_0};
}

void generate_call(struct generator *generator, const struct node *call, struct context context)
{
    const bool is_tail = context.use == FOR_RETURN && !call->keeps_frame;
    if (is_tail && known_callee(call) == generator->listing->function) {
        jump_to_start(generator, call, generator->listing->function, 1);
        return;
    }
    const struct callee callee = describe_callee(generator, call);
    const uint32_t base = generator->top;
    const uint32_t frame = is_tail ? 0 : base + 1;
    const uint32_t count = (uint32_t)(call->count - 1 + callee.lifted.count);

    /* In a tail call, a temporary for the procedure would sit where an argument could have been
     * computed, so it comes last. */
    struct transfer transfer = start_transfer(generator, call);
    reserve_up_to(&transfer, frame);
    if (callee.family == OP_CALL_0 && !is_tail)
        transfer.callee_slot = node_slot(generator, call->children[0]);
    if (callee.needs_closure)
        pass_node(&transfer, frame, call->children[0]);
    pass_nodes(&transfer, frame + 1, call->children + 1, call->count - 1);
    for (uint32_t i = 0; i < callee.lifted.count; i++)
        pass_variable(&transfer, frame + (uint32_t)call->count + i, callee.lifted.items[i]);
    reserve_up_to(&transfer, frame + 1 + count);
    if (callee.family == OP_CALL_0 && is_tail)
        transfer.callee_slot = node_slot(generator, call->children[0]);

    struct line *line =
        emit_transfer(&transfer, callee.family + (is_tail ? OP_TAIL_CALL_0 - OP_CALL_0 : 0));
    line->integers[0] = count;
    line->constants[0] = callee.constant;
    line->arguments = callee.needs_closure ? (struct slot_range){frame, count + 1}
                                           : (struct slot_range){frame + 1, count};
    generator->top = base;
    if (!is_tail) {
        line->writes = (struct slot_range){base, 1};
        deliver_slot(generator, base, context, call);
    }
}
