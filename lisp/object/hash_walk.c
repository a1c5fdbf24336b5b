#include "lisp/object/hash_walk.h"

/* The journal is a list of changes, each a vector. Only its walks hold its earlier parts. It ends
 * in a blank one, so that the table keeps nothing alive through it. */
struct change {
    gc_word header;
    value number, key, item;
    value next; /* FALSE in the blank one */
};

struct journal {
    gc_word header;
    value blank;
    /* Fixnums. */
    value length;
    value open_walks;
    value captures;       /* of continuations, when it began */
    value first_position; /* the entry that its first walk is at; 0 once that has ended */
};

struct walk {
    gc_word header;
    value table, entries, journal;
    value end;     /* a fixnum: the number of its last entry */
    value unread;  /* the first change that is not in `changes` */
    value changes; /* FALSE, or a table from the number of an entry to its earliest change */
    value is_first, is_open;
};

static value make_blank(struct midden *vm)
{
    return make_vector(vm, sizeof(struct change) / sizeof(value) - 1, FALSE);
}

/* Then no walk of the journal can return to an entry that it has passed. */
static bool nothing_was_captured(const struct midden *vm, const struct journal *journal)
{
    return journal->captures == make_fixnum((intptr_t)vm->machine.captures);
}

static value make_journal(struct midden *vm)
{
    const value blank = make_blank(vm);
    struct journal *journal = ALLOCATE(vm, TYPE_VECTOR, struct journal);
    *journal = (struct journal){.header = journal->header,
                                .blank = blank,
                                .captures = make_fixnum((intptr_t)vm->machine.captures)};
    return tag_object(journal);
}

value start_walk(struct midden *vm, struct hash_table *table)
{
    const bool is_first = table->journal == FALSE;
    if (is_first)
        store(vm, &table->journal, make_journal(vm));
    struct walk *walk = ALLOCATE(vm, TYPE_HASH_WALK, struct walk);
    struct journal *journal = untag_object(table->journal);
    *walk = (struct walk){.header = walk->header,
                          .table = tag_object(table),
                          .entries = table->entries,
                          .journal = table->journal,
                          .end = table->used,
                          .unread = journal->blank,
                          .changes = FALSE,
                          .is_first = make_boolean(is_first),
                          .is_open = TRUE};
    journal->open_walks += make_fixnum(1);
    return tag_object(walk);
}

bool tell_walks(struct midden *vm, struct hash_table *table, const struct hash_entry *entry)
{
    struct journal *journal = untag_object(table->journal);
    const intptr_t number = entry - hash_table_entry(table, 1) + 1;
    if (journal->open_walks == make_fixnum(1) && number <= fixnum_value(journal->first_position) &&
        nothing_was_captured(vm, journal))
        return true;
    const value key = entry_key(vm, entry), item = entry_item(vm, entry);
    const value blank = make_blank(vm);
    struct change *change = untag_object(journal->blank);
    store(vm, &change->number, make_fixnum(number));
    store(vm, &change->key, key);
    store(vm, &change->item, item);
    store(vm, &change->next, blank);
    store(vm, &journal->blank, blank);
    journal->length += make_fixnum(1);
    return (size_t)fixnum_value(journal->length) <= hash_table_capacity(table);
}

/* NULL if the entry has not changed. Its number serves as its hash. */
static const struct change *change_to(const struct walk *walk, uint32_t number)
{
    if (walk->changes == FALSE)
        return NULL;
    const struct hash_table *changes = as_hash_table(walk->changes);
    for (uint32_t at = *hash_table_bucket(changes, number); at != 0;) {
        const struct hash_entry *entry = hash_table_entry(changes, at);
        if (entry_hash(entry) == number)
            return untag_object(entry->item);
        at = entry_next(entry);
    }
    return NULL;
}

static void read_journal(struct midden *vm, struct walk *walk)
{
    for (const struct change *change; (change = untag_object(walk->unread))->next != FALSE;) {
        const uint32_t number = (uint32_t)fixnum_value(change->number);
        if (number <= fixnum_value(walk->end) && !change_to(walk, number)) {
            if (walk->changes == FALSE)
                store(vm, &walk->changes, make_hash_table(vm, KEYS_EQ, false, FALSE, FALSE));
            hash_table_add(vm, as_hash_table(walk->changes), number, change->number, walk->unread);
        }
        store(vm, &walk->unread, change->next);
    }
}

/* Notes in the first hole where they end, or a program that walks to the first entry and removes
 * it, over and over, would take quadratic time. */
static uint32_t skip_holes(const struct midden *vm, const struct walk *walk, uint32_t first)
{
    uint32_t number = first;
    while (number <= fixnum_value(walk->end) &&
           !entry_is_live(vm, entry_at(walk->entries, number))) {
        const value hint = entry_item(vm, entry_at(walk->entries, number));
        number = is_fixnum(hint) && fixnum_value(hint) > number ? (uint32_t)fixnum_value(hint)
                                                                : number + 1;
    }
    if (number > first)
        entry_at(walk->entries, first)->item = make_fixnum(number);
    return number;
}

static void end_walk(struct midden *vm, struct walk *walk)
{
    struct journal *journal = untag_object(walk->journal);
    if (walk->is_open == FALSE || !nothing_was_captured(vm, journal))
        return;
    walk->is_open = FALSE;
    journal->open_walks -= make_fixnum(1);
    struct hash_table *table = as_hash_table(walk->table);
    if (journal->open_walks == make_fixnum(0) && table->journal == walk->journal)
        store(vm, &table->journal, FALSE);
}

static uint32_t find_next(struct midden *vm, const struct walk *walk, uint32_t after, value pair)
{
    for (uint32_t number = after + 1;; number++) {
        if (walk->changes == FALSE)
            number = skip_holes(vm, walk, number);
        if (number > fixnum_value(walk->end))
            return 0;
        const struct change *change = change_to(walk, number);
        const struct hash_entry *entry = entry_at(walk->entries, number);
        if (change || entry_is_live(vm, entry)) {
            set_car(vm, pair, change ? change->key : entry_key(vm, entry));
            set_cdr(vm, pair, change ? change->item : entry_item(vm, entry));
            return number;
        }
    }
}

uint32_t walk_on(struct midden *vm, value walk_object, uint32_t after, value pair)
{
    struct walk *walk = untag_object(walk_object);
    read_journal(vm, walk);
    const uint32_t number = walk->is_open == FALSE ? 0 : find_next(vm, walk, after, pair);
    if (walk->is_first != FALSE)
        ((struct journal *)untag_object(walk->journal))->first_position = make_fixnum(number);
    if (number == 0)
        end_walk(vm, walk);
    return number;
}
