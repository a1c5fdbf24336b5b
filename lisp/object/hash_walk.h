/* lisp/object/hash_walk.h: walks over a hash table, which see it as it was when they began.
 *
 * A walk reads the table's own storage. Before an entry is changed or removed, what it held is
 * added to the table's *journal*, where each walk that is under way finds it. New entries lie
 * beyond a walk's end, and when the table gets new storage, the walks keep the old.
 *
 * A walk that is left by a continuation or an error never says so. The journal then lasts until it
 * is as long as the table, which pays for new storage.
 */
#ifndef MIDDEN_LISP_OBJECT_HASH_WALK_H
#define MIDDEN_LISP_OBJECT_HASH_WALK_H

#include "lisp/object/hash_table.h"

value start_walk(struct midden *vm, struct hash_table *table);

/* Finds the first entry after the one of number `after`, puts its key and item into `pair`, and
 * returns its number; 0 at the end. The caller keeps the place, so a continuation can return to it.
 */
uint32_t walk_on(struct midden *vm, value walk, uint32_t after, value pair);

/* For a table that has a journal, before the entry changes. Returns false if the journal has grown
 * so long that the table should get new storage afterwards. */
bool tell_walks(struct midden *vm, struct hash_table *table, const struct hash_entry *entry);

#endif
