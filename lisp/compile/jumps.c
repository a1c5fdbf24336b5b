/* lisp/compile/jumps.c: removing the jumps that a simple generator leaves behind. */
#include "lisp/compile/listing.h"

enum {
    LONGEST_CHAIN_FOLLOWED = 16
};

static bool is_branch(const struct line *line)
{
    return line_has(line, 'j') && falls_through(line) && line->opcode != OP_ARM;
}

/* The two branches of a test are neighbours in the table, the IF first. */
static enum opcode opposite_branch(enum opcode opcode)
{
    return instruction_kinds[opcode].name[0] == 'I' ? opcode + 1 : opcode - 1;
}

/* A jump to a jump goes to its target. Working backwards keeps the chains short. */
static void resolve_labels(struct listing *listing)
{
    struct line *lines = listing->lines.items;
    for (size_t i = 0; i < listing->lines.count; i++)
        if (line_has(&lines[i], 'j'))
            lines[i].target = listing->labels.items[lines[i].target];
    for (size_t i = listing->lines.count; i-- > 0;) {
        if (!line_has(&lines[i], 'j'))
            continue;
        for (size_t step = 0;
             step < LONGEST_CHAIN_FOLLOWED && lines[lines[i].target].opcode == OP_JUMP; step++)
            lines[i].target = lines[lines[i].target].target;
        const struct line *target = &lines[lines[i].target];
        if (lines[i].opcode == OP_JUMP &&
            (target->opcode == OP_RETURN || target->opcode == OP_RETURN_K))
            lines[i] = *target;
    }
}

/* A backward jump leads to the start of its own loop, which has been reached already. */
static void delete_unreachable(struct listing *listing)
{
    struct line *lines = listing->lines.items;
    bool is_reached = true;
    for (size_t i = 0; i < listing->lines.count; i++) {
        is_reached |= lines[i].is_jump_target;
        lines[i].is_deleted = !is_reached;
        if (is_reached && line_has(&lines[i], 'j'))
            lines[lines[i].target].is_jump_target = true;
        is_reached &= falls_through(&lines[i]);
    }
}

static void compact(struct listing *listing)
{
    struct line *lines = listing->lines.items;
    uint32_t *new_index = NEW_ARRAY(listing->scratch, uint32_t, listing->lines.count);
    uint32_t kept = 0;
    for (size_t i = 0; i < listing->lines.count; i++) {
        new_index[i] = kept;
        if (!lines[i].is_deleted)
            lines[kept++] = lines[i];
    }
    listing->lines.count = kept;
    for (size_t i = 0; i < kept; i++)
        if (line_has(&lines[i], 'j'))
            lines[i].target = new_index[lines[i].target];
}

static void delete_short_jumps(struct listing *listing)
{
    struct line *lines = listing->lines.items;
    for (size_t i = 1; i < listing->lines.count; i++) {
        struct line *previous = &lines[i - 1];
        if (lines[i].opcode != OP_JUMP)
            continue;
        if (lines[i].target == i + 1) {
            lines[i].is_deleted = true;
        } else if (is_branch(previous) && previous->target == i + 1 && !lines[i].is_jump_target) {
            previous->opcode = opposite_branch(previous->opcode);
            previous->target = lines[i].target;
            lines[i].is_deleted = true;
        }
    }
}

void straighten_jumps(struct listing *listing)
{
    resolve_labels(listing);
    delete_unreachable(listing);
    compact(listing);
    delete_short_jumps(listing);
    compact(listing);
}
