/* lisp/compile/liveness.c: which slots hold a value that may yet be read.
 *
 * The collector and continuations see only those, so a variable that is no longer needed keeps
 * nothing alive. It is the usual backward data flow, repeated until loops have settled. */
#include "lisp/compile/listing.h"

static size_t width(const struct listing *listing)
{
    return mask_count(listing->frame_slots);
}

static value *live_before(const struct listing *listing, size_t index)
{
    return listing->live + index * width(listing);
}

static void set_live(value *masks, uint32_t slot, bool is_live)
{
    if (slot >= MASKED_SLOTS)
        return;
    if (is_live)
        masks[slot / SLOTS_PER_MASK] |= mask_bit(slot);
    else
        masks[slot / SLOTS_PER_MASK] &= ~mask_bit(slot);
}

static void set_range_live(value *masks, struct slot_range range, bool is_live)
{
    for (uint32_t i = 0; i < range.count; i++)
        set_live(masks, range.first + i, is_live);
}

void slots_live_across(const struct listing *listing, size_t index, value *masks)
{
    const struct line *line = &listing->lines.items[index];
    const value *following = falls_through(line) ? live_before(listing, index + 1) : NULL;
    const value *target = line_has(line, 'j') ? live_before(listing, line->target) : NULL;
    for (size_t i = 0; i < width(listing); i++)
        masks[i] = (following ? following[i] : 0) | (target ? target[i] : 0);
    set_range_live(masks, line->writes, false);
}

static void slots_live_after_moves(const struct listing *listing, size_t index, value *masks)
{
    slots_live_across(listing, index, masks);
    set_range_live(masks, listing->lines.items[index].arguments, true);
}

static void slots_live_at_start(const struct listing *listing, size_t index, value *masks)
{
    const struct line *line = &listing->lines.items[index];
    slots_live_after_moves(listing, index, masks);
    for (size_t i = 0; i < line->move_count; i++)
        set_live(masks, line->moves[i].to, false);
    for (size_t i = 0; i < line->move_count; i++)
        set_live(masks, line->moves[i].from, true);
    for (size_t i = 0; i < line->source_count; i++)
        set_live(masks, line->sources[i], true);
}

/* A primitive runs after its instruction's moves. Calls and loops pause before theirs. */
void slots_live_during(const struct listing *listing, size_t index, value *masks)
{
    if (is_in_family(listing->lines.items[index].opcode, OP_CALL_PRIMITIVE_0))
        slots_live_after_moves(listing, index, masks);
    else
        slots_live_at_start(listing, index, masks);
}

void find_live_slots(struct listing *listing)
{
    const size_t bytes = width(listing) * sizeof(value);
    listing->live = workspace_allocate(listing->scratch, listing->lines.count * bytes);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t index = listing->lines.count; index-- > 0;) {
            value masks[MOST_MASKS] = {0};
            slots_live_at_start(listing, index, masks);
            changed |= memcmp(masks, live_before(listing, index), bytes) != 0;
            memcpy(live_before(listing, index), masks, bytes);
        }
    }
}
