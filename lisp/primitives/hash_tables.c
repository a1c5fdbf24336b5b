/* lisp/primitives/hash_tables.c: what SRFI 69's tables do in C; the rest is in boot/.
 *
 * The three operations on a key take the caller's name, the table, the key and one more argument.
 * With a standard equivalence they do all the work. Given a custom table they do nothing and
 * return it. Scheme then hashes the key, picks it among the stored keys of that hash, and calls
 * again with the stored key and the hash as a fifth argument. No position in the table is held
 * while the program's procedures run, so those may do anything to it.
 */
#include "lisp/object/hash_walk.h"
#include "lisp/primitives/hashing.h"
#include "lisp/primitives/text.h"
#include "lisp/vm/code.h"

#define LIBRARY "srfi 69"

enum argument {
    WHO,
    TABLE,
    KEY,
    OPERAND,
    CUSTOM_HASH,
};

static struct hash_table *expect_hash_table(struct midden *vm, value v)
{
    return as_hash_table(expect(vm, is_hash_table(v), "a hash table", v));
}

static COLD noreturn void raise_for_caller(struct midden *vm, value who, const char *expected,
                                           value got)
{
    vm->who = symbol_name(who);
    raise_wrong_type(vm, expected, got);
}

static inline struct hash_table *table_argument(struct midden *vm, const value *args)
{
    if (UNLIKELY(!is_hash_table(args[TABLE])))
        raise_for_caller(vm, args[WHO], "a hash table", args[TABLE]);
    return as_hash_table(args[TABLE]);
}

/* ---- Lookup ---------------------------------------------------------------------------------- */

static uint32_t custom_hash(struct midden *vm, value number)
{
    return eqv_hash(vm, number) & HASH_MASK;
}

static inline uint32_t key_hash(struct midden *vm, enum key_kind kind, const value *args)
{
    const value key = args[KEY];
    if (kind == KEYS_EQ || kind == KEYS_EQV || (kind == KEYS_EQUAL && is_fixnum(key)))
        return eqv_hash(vm, key) & HASH_MASK;
    if (kind == KEYS_EQUAL)
        return equal_hash(vm, key) & HASH_MASK;
    if (kind == KEYS_CUSTOM)
        return custom_hash(vm, args[CUSTOM_HASH]);
    if (!is_string(key))
        raise_for_caller(vm, args[WHO], "a string as the key", key);
    return string_hash(vm, kind == KEYS_STRING ? key : folded_string(vm, key)) & HASH_MASK;
}

/* Of keys that are not eq?. */
static bool keys_match(struct midden *vm, enum key_kind kind, value a, value b)
{
    switch (kind) {
    case KEYS_EQV:
        return values_eqv(a, b);
    case KEYS_EQUAL:
        return values_equal(vm, a, b);
    case KEYS_STRING:
        return strings_equal(a, b);
    case KEYS_STRING_CI:
        return strings_equal(a, b) || strings_equal(folded_string(vm, a), folded_string(vm, b));
    default:
        return false;
    }
}

struct lookup {
    struct hash_entry *entry; /* NULL if the key is absent */
    uint32_t hash;
};

__attribute__((always_inline)) static inline struct lookup
look_up(struct midden *vm, const struct hash_table *table, const value *args)
{
    const enum key_kind kind = hash_table_kind(table);
    const uint32_t hash = key_hash(vm, kind, args);
    for (uint32_t number = *hash_table_bucket(table, hash); number != 0;) {
        struct hash_entry *entry = hash_table_entry(table, number);
        number = entry_next(entry);
        if (entry_hash(entry) != hash)
            continue;
        /* Comparing may collect, and a weak key can die even while its copy is being compared. */
        const value key = entry_key(vm, entry);
        if (key == args[KEY] ||
            (key != GC_BROKEN && keys_match(vm, kind, key, args[KEY]) && entry_is_live(vm, entry)))
            return (struct lookup){entry, hash};
    }
    return (struct lookup){NULL, hash};
}

static inline bool needs_scheme(const struct hash_table *table, size_t count)
{
    return UNLIKELY(hash_table_kind(table) == KEYS_CUSTOM) && count <= CUSTOM_HASH;
}

DEFINE_PRIMITIVE(hash_table_ref, "%hash-table-ref", INTERNAL, ARITY(4, 5),
                 "(%hash-table-ref who table key default [hash]) returns key's value, or default.")
{
    const struct hash_table *table = table_argument(vm, args);
    if (needs_scheme(table, count))
        return args[TABLE];
    struct hash_entry *entry = look_up(vm, table, args).entry;
    return entry ? entry_item(vm, entry) : args[OPERAND];
}

DEFINE_PRIMITIVE(hash_table_set, "%hash-table-set!", INTERNAL, ARITY(4, 5),
                 "(%hash-table-set! who table key obj [hash]) makes obj the value of key.")
{
    struct hash_table *table = table_argument(vm, args);
    if (needs_scheme(table, count))
        return args[TABLE];
    const struct lookup found = look_up(vm, table, args);
    if (found.entry)
        hash_table_replace(vm, table, found.entry, args[OPERAND]);
    else
        hash_table_add(vm, table, found.hash, args[KEY], args[OPERAND]);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(hash_table_delete, "%hash-table-delete!", INTERNAL, ARITY(4, 5),
                 "(%hash-table-delete! who table key ignored [hash]) removes key, if it is there.")
{
    struct hash_table *table = table_argument(vm, args);
    if (needs_scheme(table, count))
        return args[TABLE];
    struct hash_entry *entry = look_up(vm, table, args).entry;
    if (entry)
        hash_table_remove(vm, table, entry);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(hash_table_candidates, "%hash-table-candidates", INTERNAL, ARITY(2, 2),
                 "(%hash-table-candidates table hash) lists a custom table's keys of that hash.")
{
    const struct hash_table *table = expect_hash_table(vm, args[0]);
    const uint32_t hash = custom_hash(vm, args[1]);
    value keys = NIL;
    for (uint32_t number = *hash_table_bucket(table, hash); number != 0;) {
        const struct hash_entry *entry = hash_table_entry(table, number);
        if (entry_hash(entry) == hash && entry_is_live(vm, entry))
            keys = cons(vm, entry_key(vm, entry), keys);
        number = entry_next(entry);
    }
    return keys;
}

/* ---- Making and asking ----------------------------------------------------------------------- */

DEFINE_PRIMITIVE(make_hash_table, "%make-hash-table", INTERNAL, ARITY(4, 4),
                 "(%make-hash-table kind weak? equivalence hash) makes a table; kind is the "
                 "number of an enum key_kind.")
{
    const enum key_kind kind = (enum key_kind)expect_index_below(vm, args[0], KEYS_CUSTOM + 1);
    return make_hash_table(vm, kind, args[1] != FALSE, args[2], args[3]);
}

DEFINE_PRIMITIVE(hash_table_is_custom, "%hash-table-custom?", INTERNAL, ARITY(1, 1),
                 "(%hash-table-custom? table) tells whether Scheme must compare table's keys.")
{
    return make_boolean(hash_table_kind(expect_hash_table(vm, args[0])) == KEYS_CUSTOM);
}

DEFINE_PRIMITIVE(needs_bound, "%hash-needs-bound?", INTERNAL, ARITY(1, 1),
                 "(%hash-needs-bound? hash) tells whether hash refuses a single argument.")
{
    return make_boolean(!procedure_accepts(expect_procedure(vm, args[0]), 1));
}

DEFINE_PRIMITIVE(is_hash_table, "hash-table?", LIBRARY, ARITY(1, 1),
                 "(hash-table? obj) tells whether obj is a hash table.")
{
    return make_boolean(is_hash_table(args[0]));
}

DEFINE_PRIMITIVE(hash_table_is_weak, "hash-table-weak?", "midden weak", ARITY(1, 1),
                 "(hash-table-weak? table) tells whether table lets its keys die.")
{
    return expect_hash_table(vm, args[0])->weak;
}

DEFINE_PRIMITIVE(hash_table_equivalence, "hash-table-equivalence-function", LIBRARY, ARITY(1, 1),
                 "(hash-table-equivalence-function table) is the procedure that compares its keys.")
{
    return expect_hash_table(vm, args[0])->equivalence;
}

DEFINE_PRIMITIVE(hash_table_hash_function, "hash-table-hash-function", LIBRARY, ARITY(1, 1),
                 "(hash-table-hash-function table) is the procedure that hashes its keys.")
{
    return expect_hash_table(vm, args[0])->hash_function;
}

DEFINE_PRIMITIVE(hash_table_size, "hash-table-size", LIBRARY, ARITY(1, 1),
                 "(hash-table-size table) is the number of keys in table.")
{
    return make_fixnum((intptr_t)hash_table_size(vm, expect_hash_table(vm, args[0])));
}

/* ---- The whole contents ---------------------------------------------------------------------- */

DEFINE_PRIMITIVE(hash_table_copy, "hash-table-copy", LIBRARY, ARITY(1, 2),
                 "(hash-table-copy table [ignored]) returns a new table like table, weak if it is.")
{
    return copy_hash_table(vm, expect_hash_table(vm, args[0]));
}

DEFINE_PRIMITIVE(start_walk, "%start-walk", INTERNAL, ARITY(1, 1),
                 "(%start-walk table) begins a walk over table as it is now.")
{
    return start_walk(vm, expect_hash_table(vm, args[0]));
}

DEFINE_PRIMITIVE(
    walk_on, "%walk-on!", INTERNAL, ARITY(3, 3),
    "(%walk-on! walk place pair) puts the entry after place, which is 0 at first, into pair. It returns that entry's place, or 0 at the end.")
{
    const value walk = expect(vm, has_type(args[0], TYPE_HASH_WALK), "a walk", args[0]);
    const uint32_t after = (uint32_t)expect_index_below(vm, args[1], HASH_MASK);
    return make_fixnum(walk_on(vm, walk, after, expect(vm, is_pair(args[2]), "a pair", args[2])));
}

enum listing {
    LIST_KEYS,
    LIST_ITEMS,
    LIST_ASSOCIATIONS,
};

static value list_entries(struct midden *vm, value v, enum listing listing)
{
    const struct hash_table *table = expect_hash_table(vm, v);
    value list = NIL;
    for (uint32_t number = (uint32_t)fixnum_value(table->used); number > 0; number--) {
        struct hash_entry *entry = hash_table_entry(table, number);
        if (!entry_is_live(vm, entry))
            continue;
        const value key = entry_key(vm, entry), item = entry_item(vm, entry);
        const value element = listing == LIST_KEYS    ? key
                              : listing == LIST_ITEMS ? item
                                                      : cons(vm, key, item);
        list = cons(vm, element, list);
    }
    return list;
}

DEFINE_PRIMITIVE(hash_table_keys, "hash-table-keys", LIBRARY, ARITY(1, 1),
                 "(hash-table-keys table) lists the keys, oldest first.")
{
    return list_entries(vm, args[0], LIST_KEYS);
}

DEFINE_PRIMITIVE(hash_table_values, "hash-table-values", LIBRARY, ARITY(1, 1),
                 "(hash-table-values table) lists the values, in the order of their keys.")
{
    return list_entries(vm, args[0], LIST_ITEMS);
}

DEFINE_PRIMITIVE(hash_table_to_alist, "hash-table->alist", LIBRARY, ARITY(1, 1),
                 "(hash-table->alist table) lists new pairs of a key and its value, oldest first.")
{
    return list_entries(vm, args[0], LIST_ASSOCIATIONS);
}
