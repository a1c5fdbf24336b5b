/* Random programs, run on the heap and on a shadow graph that no collector touches.
 *
 * MIDDEN_TEST_SEED picks other programs. MIDDEN_TEST_THREADS leaves out those on one thread.
 */
#include <stdlib.h>
#include <string.h>

#include "tests/gc/behaviour.h"

enum {
    STEPS = 12000,
    STACK_WORDS = 16,
    KNOWN_WORDS = 4,
    CELL = GC_LAYOUT_EPHEMERON + 1
};

/* Each step makes at most one node. Node 0 stands for an immediate. */
static struct node {
    int kind; /* a layout, or CELL */
    bool hashed, reachable, finalizable;
    size_t token;
    size_t length;
    size_t *children;
    uint64_t hash;
    gc_word birthplace;
    gc_word reference; /* where the latest comparison found it, or 0 */
} nodes[STEPS + 1];

static size_t node_count;
static size_t root_nodes[ROOT_COUNT];
static size_t pending[STEPS + 1], pending_count;
static bool queue_was_empty = true; /* before the latest step */
static unsigned seed;
static size_t steps_between_comparisons = 200;
static bool program_switches;

/* Words on the C stack: the first KNOWN_WORDS point into known objects, and the rest are junk. */
static volatile uintptr_t *stack_words;
static size_t stack_nodes[STACK_WORDS];
static gc_word stack_references[STACK_WORDS];

static unsigned chosen_seed(void)
{
    const char *chosen = getenv("MIDDEN_TEST_SEED");
    return chosen ? strtoul(chosen, NULL, 10) : 1;
}

static size_t random_below(size_t bound)
{
    return (size_t)rand_r(&seed) % bound;
}

static void expect(bool condition, const char *complaint)
{
    if (!condition)
        ck_abort_msg("%s (seed %u, under %s)", complaint, chosen_seed(),
                     gc_collector_name(gc_current_collector(mutator)));
}

static size_t slot_count(const struct node *node)
{
    return node->kind == GC_LAYOUT_BYTES ? 0 : node->length;
}

static size_t bytes_of(const struct node *node)
{
    return node->kind == CELL ? 16
                              : gc_header_object_bytes(gc_make_header(node->kind, 0, node->length));
}

/* ---- The shadow graph's idea of what is alive ------------------------------------------------ */

static void reach(size_t id)
{
    if (id && !nodes[id].reachable) {
        nodes[id].reachable = true;
        pending[pending_count++] = id;
    }
}

/* The slot of the key that decides over this one. */
static size_t key_slot(const struct node *node, size_t slot)
{
    return node->kind == GC_LAYOUT_EPHEMERON ? slot - slot % GC_EPHEMERON_ENTRY_WORDS : slot;
}

static void reach_children(const struct node *node)
{
    for (size_t i = 0; i < slot_count(node) && node->kind != GC_LAYOUT_WEAK; i++) {
        const size_t key = node->children[key_slot(node, i)];
        if (node->kind != GC_LAYOUT_EPHEMERON || !key || nodes[key].reachable)
            reach(node->children[i]);
    }
}

/* An object with a finalizer is kept, dead or alive, until it is taken from the queue. */
static size_t find_reachable_bytes(bool with_finalizable)
{
    for (size_t id = 1; id <= node_count; id++)
        nodes[id].reachable = false;
    pending_count = 0;
    for (size_t i = 0; i < ROOT_COUNT; i++)
        reach(root_nodes[i]);
    for (size_t i = 0; i < STACK_WORDS; i++)
        reach(stack_nodes[i]);
    for (size_t id = 1; id <= node_count; id++) {
        reach(nodes[id].finalizable ? nodes[id].token : 0);
        reach(nodes[id].finalizable && with_finalizable ? id : 0);
    }
    for (size_t before = 0; before != pending_count;) {
        before = pending_count;
        for (size_t i = 0; i < pending_count; i++)
            reach_children(&nodes[pending[i]]);
    }
    size_t bytes = 0;
    for (size_t i = 0; i < pending_count; i++)
        bytes += bytes_of(&nodes[pending[i]]);
    return bytes;
}

/* ---- Comparison ------------------------------------------------------------------------------ */

static void match(gc_word word, size_t id)
{
    expect(gc_is_reference(word) == (id != 0), "a reference has appeared or vanished");
    if (id && !nodes[id].reference) {
        nodes[id].reference = word;
        pending[pending_count++] = id;
    }
    expect(!id || nodes[id].reference == word, "one object is at two addresses");
}

static void match_slots(struct node *node, bool after_full_collection)
{
    for (size_t i = 0; i < slot_count(node); i++) {
        const gc_word word = *slot_of(node->reference, i);
        const bool weak = node->kind == GC_LAYOUT_WEAK || node->kind == GC_LAYOUT_EPHEMERON;
        const size_t key = node->children[key_slot(node, i)];
        const bool is_spare = i - key_slot(node, i) == 2;
        if (weak && !is_spare && key && !nodes[key].reachable) {
            expect(word == GC_BROKEN || !after_full_collection, "a weak reference has not broken");
            if (word == GC_BROKEN)
                continue;
        }
        match(word, node->children[i]);
    }
}

static void match_object(size_t id, bool after_full_collection)
{
    struct node *node = &nodes[id];
    const gc_word *object = gc_address_of(node->reference);
    expect(gc_is_object(mutator, object), "a reachable object has been freed");
    expect(node->kind == CELL || object[0] == gc_make_header(node->kind, 0, node->length),
           "a header has changed");
    expect(!node->hashed || gc_identity_hash(mutator, node->reference) == node->hash,
           "a hash has changed");
    for (size_t i = 0; node->kind == GC_LAYOUT_BYTES && i < node->length; i++)
        expect(((const uint8_t *)(object + 1))[i] == (uint8_t)id, "bytes have changed");
    match_slots(node, after_full_collection);
}

OFF_STACK static void compare_with_shadow(bool after_full_collection)
{
    const size_t reachable_bytes = find_reachable_bytes(true);
    expect(!after_full_collection || used_bytes() == reachable_bytes, "garbage is left");
    for (size_t id = 1; id <= node_count; id++)
        nodes[id].reference = 0;
    pending_count = 0;
    for (size_t i = 0; i < ROOT_COUNT; i++)
        match(roots[i], root_nodes[i]);
    for (size_t i = 0; i < STACK_WORDS; i++)
        if (stack_nodes[i])
            match(stack_references[i], stack_nodes[i]);
    for (size_t i = 0; i < pending_count; i++)
        match_object(pending[i], after_full_collection);
}

/* ---- Steps ----------------------------------------------------------------------------------- */

static size_t random_length(void)
{
    const size_t dice = random_below(100);
    return dice < 85 ? random_below(8) : dice < 98 ? random_below(300) : random_below(6000);
}

static void link_random_root(size_t root, size_t index)
{
    const size_t child = random_below(ROOT_COUNT);
    store(roots[root], index, roots[child]);
    nodes[root_nodes[root]].children[index] = root_nodes[child];
}

static void allocate(size_t root)
{
    static const int kinds[] = {CELL,
                                CELL,
                                CELL,
                                CELL,
                                GC_LAYOUT_WORDS,
                                GC_LAYOUT_WORDS,
                                GC_LAYOUT_BYTES,
                                GC_LAYOUT_WEAK,
                                GC_LAYOUT_EPHEMERON};
    const int kind = kinds[random_below(sizeof kinds / sizeof *kinds)];
    const size_t length = kind == GC_LAYOUT_EPHEMERON && random_below(3) == 0
                              ? random_length() / 3 * 3
                          : kind == CELL || kind == GC_LAYOUT_EPHEMERON ? 2
                          : kind == GC_LAYOUT_BYTES                     ? 7 * random_length()
                                                                        : random_length();
    const gc_word reference = kind == CELL ? cons(NIL, NIL) : make_object(kind, length);
    struct node *node = &nodes[++node_count];
    *node = (struct node){.kind = kind, .length = length, .birthplace = reference};
    node->children = calloc(slot_count(node) + 1, sizeof *node->children);
    if (kind == GC_LAYOUT_BYTES)
        memset(slot_of(reference, 0), (uint8_t)node_count, length);
    for (size_t i = 0; i < slot_count(node); i += 1 + random_below(i + 1)) {
        const size_t child = i == 1 ? root : random_below(ROOT_COUNT);
        if (i - key_slot(node, i) == 2)
            continue;
        store(reference, i, roots[child]);
        node->children[i] = root_nodes[child];
    }
    roots[root] = reference;
    root_nodes[root] = node_count;
}

static void mutate(size_t root)
{
    struct node *node = &nodes[root_nodes[root]];
    if (!slot_count(node))
        return;
    const size_t slot = key_slot(node, random_below(node->length));
    if (node->kind != GC_LAYOUT_EPHEMERON) {
        link_random_root(root, slot);
        return;
    }
    const size_t dice = *slot_of(roots[root], slot) == GC_BROKEN ? 0 : random_below(3);
    if (dice != 1)
        link_random_root(root, slot);
    if (dice != 2)
        link_random_root(root, slot + 1);
}

static void load(size_t root)
{
    const struct node *node = &nodes[root_nodes[root]];
    if (!slot_count(node))
        return;
    const size_t index = random_below(node->length);
    const size_t target = random_below(ROOT_COUNT);
    roots[target] = *slot_of(roots[root], index);
    root_nodes[target] = roots[target] == GC_BROKEN ? 0 : node->children[index];
}

/* A tagged reference, a bare address, the last byte or any other. */
static uintptr_t word_within(gc_word reference, size_t bytes)
{
    const size_t offsets[] = {reference & GC_TAG_MASK, 0, bytes - 1, random_below(bytes)};
    return (uintptr_t)gc_address_of(reference) + offsets[random_below(4)];
}

/* It may hit a live object, a dead one, free memory or nothing. */
static uintptr_t junk_word(size_t root)
{
    const uintptr_t address = (uintptr_t)gc_address_of(roots[root]);
    const struct node *earlier = &nodes[1 + random_below(node_count)];
    const struct node *recent = &nodes[node_count - random_below(node_count) % 50];
    switch (random_below(6)) {
    case 0: /* stale: the object has probably died or moved, and its memory been reused */
        return word_within(earlier->birthplace, bytes_of(earlier));
    case 1: /* stale, but the object may still be in the map */
        return word_within(recent->birthplace, bytes_of(recent));
    case 2: /* just past an object */
        return address + bytes_of(&nodes[root_nodes[root]]);
    case 3:
        return address - 1;
    case 4:
        return address + random_below(200000) - 100000;
    default:
        return random_below(RAND_MAX) * 0x9e3779b97f4a7c15;
    }
}

static void put_on_stack(size_t root)
{
    const size_t index = random_below(STACK_WORDS);
    if (index < KNOWN_WORDS) {
        stack_words[index] = word_within(roots[root], bytes_of(&nodes[root_nodes[root]]));
        stack_nodes[index] = root_nodes[root];
        stack_references[index] = roots[root];
    } else {
        stack_words[index] = junk_word(root);
    }
}

static void request_pause(void)
{
    if (program_switches && random_below(2))
        switch_to(random_below(gc_collector_count()));
    else
        collect(random_below(4) ? GC_ORDINARY : GC_FULL);
}

static void note_hash(size_t root)
{
    nodes[root_nodes[root]].hash = gc_identity_hash(mutator, roots[root]);
    nodes[root_nodes[root]].hashed = true;
}

static void add_finalizer(size_t root)
{
    const size_t token = random_below(ROOT_COUNT);
    const bool has_token = random_below(4) == 0;
    if (!nodes[root_nodes[root]].hashed)
        note_hash(root);
    expect_success(gc_add_finalizer(mutator, roots[root], has_token ? roots[token] : NIL));
    nodes[root_nodes[root]].finalizable = true;
    nodes[root_nodes[root]].token = has_token ? root_nodes[token] : 0;
}

static size_t finalizable_with_hash(uint64_t hash)
{
    size_t id = node_count;
    while (id && !(nodes[id].finalizable && nodes[id].hash == hash))
        id--;
    expect(id, "an object was finalized twice, or without a finalizer");
    return id;
}

/* What was queued in the latest step must be dead; what was queued earlier may have been found
 * again through a weak reference. */
OFF_STACK static void take_finalized(bool revives)
{
    bool knows_the_dead = false;
    for (gc_word object, token; gc_next_finalized(mutator, &object, &token);) {
        if (queue_was_empty && !knows_the_dead)
            find_reachable_bytes(false);
        knows_the_dead = true;
        const size_t id = finalizable_with_hash(gc_identity_hash(mutator, object));
        expect(!queue_was_empty || !nodes[id].reachable, "a live object was finalized");
        nodes[id].finalizable = false;
        if (revives && random_below(2)) {
            const size_t root = random_below(ROOT_COUNT - 1);
            roots[root] = object;
            root_nodes[root] = id;
            roots[root + 1] = token;
            root_nodes[root + 1] = nodes[id].token;
        }
    }
    queue_was_empty = true;
}

/* It follows a full collection before which the queue was empty. */
static void expect_all_the_dead_queued(void)
{
    find_reachable_bytes(false);
    take_finalized(false);
    for (size_t id = 1; id <= node_count; id++)
        expect(!nodes[id].finalizable || nodes[id].reachable, "a dead object was not finalized");
}

OFF_STACK static void take_step(void)
{
    const size_t root = random_below(ROOT_COUNT);
    struct node *node = &nodes[root_nodes[root]];
    const size_t dice = random_below(100);
    if (dice < 50 || !root_nodes[root]) {
        allocate(root);
    } else if (dice < 70) {
        mutate(root);
    } else if (dice < 85) {
        load(root);
    } else if (dice < 93) {
        put_on_stack(root);
    } else if (dice < 94) {
        request_pause();
    } else if (dice < 96 && !node->finalizable) {
        add_finalizer(root);
    } else if (dice < 98 && !node->hashed) {
        note_hash(root);
    } else {
        roots[root] = NIL;
        root_nodes[root] = 0;
    }
}

static void run_program(int number, size_t steps)
{
    seed = chosen_seed() * 1000 + number;
    volatile uintptr_t words[STACK_WORDS] = {0};
    stack_words = words;
    for (size_t step = 1; step <= steps; step++) {
        take_step();
        if (step % 500 < 300)
            take_finalized(true);
        else
            queue_was_empty = false;
        if (step % steps_between_comparisons == 0)
            compare_with_shadow(false);
        if (step % 2000 == 0) {
            for (size_t i = KNOWN_WORDS; i < STACK_WORDS; i++)
                words[i] = 0;
            free_all_garbage();
            compare_with_shadow(true);
            expect_all_the_dead_queued();
        }
    }
    stack_words = NULL;
    ck_assert_uint_gt(gc_read_stats(mutator).collections, steps / 120);
}

START_TEST(a_random_program_agrees_with_its_shadow)
{
    open_heap_with((struct gc_config){
        .collector = gc_collector_at(_i), .stress_interval = 23, .verify = true});
    set_option("backup-every", 5);
    run_program(_i, STEPS);
}
END_TEST

START_TEST(it_does_in_a_small_heap_with_short_work_lists)
{
    /* Each hash that the short table lacks pins a block, whose gaps `semispace` leaves unused. */
    const bool wastes_blocks = gc_collector_at(_i) == gc_find_collector("semispace");
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i),
                                      .fixed_bytes = (wastes_blocks ? 32 : 4) * MEGABYTE,
                                      .stress_interval = 47,
                                      .verify = true});
    if (is_exhausted_by_garbage())
        return;
    set_option("work-list-limit", 1024);
    set_option("split-threshold", 16);
    run_program(100 + _i, STEPS);
}
END_TEST

START_TEST(it_does_while_the_collector_keeps_changing)
{
    open_heap_with((struct gc_config){.stress_interval = 31,
                                      .shuffle = true,
                                      .shuffle_seed = chosen_seed() + _i,
                                      .verify = true});
    run_program(200 + _i, STEPS);
}
END_TEST

/* With the verifier on, an explicit number of threads is used however small the heap is. */
static const struct {
    int threads, enqueue, prefetch_distance, lazy_sweep, adaptive_split, promotion_age;
} tunings[] = {
    {1, 1, 0, 1, 0, 1}, {1, 0, 16, 0, 1, 7}, {1, 1, 3, 0, 1, 2},
    {2, 0, 0, 0, 1, 2}, {2, 1, 8, 1, 0, 1},  {8, 0, 4, 0, 1, 3},
};

enum {
    FIRST_PARALLEL_TUNING = 3,
    TUNING_COUNT = sizeof tunings / sizeof *tunings
};

static void tune(int tuning)
{
    set_option("threads", tunings[tuning].threads);
    set_option("enqueue", tunings[tuning].enqueue);
    set_option("prefetch-distance", tunings[tuning].prefetch_distance);
    set_option("lazy-sweep", tunings[tuning].lazy_sweep);
    set_option("adaptive-split", tunings[tuning].adaptive_split);
    set_option("promotion-age", tunings[tuning].promotion_age);
}

START_TEST(it_does_with_threads_and_other_options)
{
    const int count = (int)gc_collector_count();
    open_heap_with((struct gc_config){
        .collector = gc_collector_at(_i % count), .stress_interval = 37, .verify = true});
    tune(_i / count);
    run_program(300 + _i, STEPS / 3);
}
END_TEST

START_TEST(it_does_with_those_while_the_collector_keeps_changing)
{
    open_heap_with((struct gc_config){.stress_interval = 31,
                                      .shuffle = true,
                                      .shuffle_seed = chosen_seed() + _i,
                                      .verify = true});
    tune(_i);
    run_program(400 + _i, STEPS / 3);
}
END_TEST

static void set_random_options(void)
{
    static const struct {
        const char *name;
        int64_t settings[4];
    } choices[] = {
        {"threads", {1, 2, 3, 8}},
        {"enqueue", {0, 0, 1, 1}},
        {"prefetch-distance", {-1, 0, 5, 64}},
        {"block-marks", {0, 0, 1, 1}},
        {"pin-share", {0, 0, 64, 500}},
        {"lazy-sweep", {0, 0, 1, 1}},
        {"adaptive-split", {0, 0, 1, 1}},
        {"defragment", {0, 1, 1, 1}},
        {"promotion-age", {1, 2, 3, 7}},
        {"pin-factor", {1, 1, 4, 32}},
        {"backup-every", {0, 1, 2, 9}},
        {"split-threshold", {1, 64, 2048, 100000}},
        {"young-size", {32768, 65536, 262144, 4194304}},
        {"heap-growth", {10, 50, 100, 400}},
        {"work-list-limit", {0, 0, 1024, 8192}},
    };
    for (size_t i = 0; i < sizeof choices / sizeof *choices; i++)
        set_option(choices[i].name, choices[i].settings[random_below(4)]);
}

/* The second round of the collectors only starts with each, and switches among all. */
START_TEST(it_does_after_every_step_with_random_options)
{
    const int count = (int)gc_collector_count();
    seed = chosen_seed() * 1000 + 600 + _i;
    open_heap_with((struct gc_config){.collector = gc_collector_at(_i % count),
                                      .stress_interval = 10 + random_below(40),
                                      .verify = true});
    set_random_options();
    steps_between_comparisons = 1;
    program_switches = _i >= count;
    run_program(500 + _i, STEPS / 6);
}
END_TEST

int main(void)
{
    const int count = (int)gc_collector_count();
    const int first = getenv("MIDDEN_TEST_THREADS") ? FIRST_PARALLEL_TUNING : 0;
    TCase *tests = make_tests();
    if (first == 0) {
        add_for_each_collector(tests, a_random_program_agrees_with_its_shadow);
        add_for_each_collector(tests, it_does_in_a_small_heap_with_short_work_lists);
        tcase_add_loop_test(tests, it_does_while_the_collector_keeps_changing, 0, 3);
        tcase_add_loop_test(tests, it_does_after_every_step_with_random_options, 0, 2 * count);
    }
    add_rounds_in_turn(tests, it_does_with_threads_and_other_options, first, TUNING_COUNT);
    tcase_add_loop_test(tests, it_does_with_those_while_the_collector_keeps_changing, first,
                        TUNING_COUNT);
    return run_tests("model", tests);
}
