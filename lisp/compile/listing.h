/* lisp/compile/listing.h: the instructions of one procedure, before they are assembled. */
#ifndef MIDDEN_COMPILE_LISTING_H
#define MIDDEN_COMPILE_LISTING_H

#include "lisp/compile/tree.h"
#include "lisp/vm/code.h"

struct move {
    uint32_t to, from;
};

struct slot_range {
    uint32_t first, count;
};

/* One instruction. Its operands are in the order of its format, by kind. Slots are numbers here. */
struct line {
    enum opcode opcode;
    bool is_jump_target;
    bool is_deleted;
    uint8_t source_count, move_count;
    uint32_t top; /* the slots from here on are not in use */

    struct slot_range writes;    /* for 'd', or the result of a call */
    struct slot_range arguments; /* read after the moves, without being named by an operand */
    uint32_t *sources;           /* for 's' and then '*' */
    struct move moves[MOST_FUSED_MOVES];
    uint32_t integers[2];
    struct kept constants[3];
    const struct primitive *primitive;
    uint32_t target; /* a label's number, and after straighten_jumps() a line's index */

    const struct node *origin;
    uint32_t offset; /* in the code object */
};

struct listing {
    struct workspace *space;   /* of the tree, and of every kept value */
    struct workspace *scratch; /* of the listing */
    struct function *function;
    ARRAY_OF(struct line) lines;
    ARRAY_OF(uint32_t) labels; /* the index of the line that each stands before */
    uint32_t frame_slots;
    value *live; /* for each line, the masks of the slots that are live before it */
};

static inline bool line_has(const struct line *line, char operand)
{
    return strchr(instruction_kinds[line->opcode].format, operand) != NULL;
}

static inline bool is_in_family(enum opcode opcode, enum opcode first)
{
    return opcode >= first && opcode <= first + MOST_FUSED_MOVES;
}

static inline bool range_has(struct slot_range range, uint32_t slot)
{
    return slot - range.first < range.count;
}

static inline bool falls_through(const struct line *line)
{
    const enum opcode opcode = line->opcode;
    return opcode != OP_JUMP && opcode != OP_RETURN && opcode != OP_RETURN_K &&
           !is_in_family(opcode, OP_LOOP_0) &&
           !(opcode >= OP_TAIL_CALL_0 && opcode <= OP_TAIL_CALL_UNLINKED_4);
}

void generate(struct listing *listing);
void straighten_jumps(struct listing *listing);

void find_live_slots(struct listing *listing);
/* Fills `masks` with the slots that a collection must see while line `index` is at work, or while
 * the procedure that it calls is. */
void slots_live_during(const struct listing *listing, size_t index, value *masks);
void slots_live_across(const struct listing *listing, size_t index, value *masks);

value allocate_code(struct listing *listing);
void assemble(const struct listing *listing, value code);

#endif
