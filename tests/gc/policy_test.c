/* The policy of `auto`, on made-up programs. No clock and no heap take part. */
#include "gc/run/policy.h"

#include "tests/run_cases.h"

#define MEGABYTE 1048576.0

struct workload {
    double survival, live, room;
    double stores, holes;           /* for each MB */
    double slowness[GC_CANDIDATES]; /* added to a pause, as a multiple of it */
};

static const struct workload churning = {
    .survival = 0.001, .live = 40 * MEGABYTE, .room = 50 * MEGABYTE};
static const struct workload building = {
    .survival = 0.9, .live = 40 * MEGABYTE, .room = 50 * MEGABYTE};

static struct gc_policy policy;
static struct gc_decision latest_switch;
static unsigned switches;
static enum gc_goal goal;

static void start(void)
{
    policy = gc_first_policy();
    switches = 0;
    goal = GC_GOAL_THROUGHPUT;
}

static bool uses_nursery(void)
{
    return policy.current != GC_USE_MARK_SWEEP && policy.current != GC_USE_MARK_COMPACT;
}

static struct gc_observation observation_of(struct workload work)
{
    const bool has_nursery = uses_nursery();
    const bool has_holes = policy.current == GC_USE_MARK_SWEEP || policy.current == GC_USE_RC_IMMIX;
    const double allocated = has_nursery ? 4 * MEGABYTE : work.room;
    const double marked = has_nursery
                              ? (4 * work.survival + 200 * work.stores / MEGABYTE) * allocated
                              : work.live * (has_holes ? 1 : 2.5);
    return (struct gc_observation){
        .allocated = allocated,
        .survival = work.survival,
        .stores = has_nursery ? work.stores * allocated / MEGABYTE : 0,
        .holes = has_holes ? work.holes * allocated / MEGABYTE : 0,
        .live = work.live,
        .room = work.room,
        .nursery = 4 * MEGABYTE,
        .pause_seconds = marked * 0.3e-9 * (1 + work.slowness[policy.current]),
        .program_seconds = allocated * 1e-9,
        .was_full = !has_nursery,
    };
}

static void run(struct workload work, double megabytes)
{
    while (megabytes > 0) {
        const struct gc_observation seen = observation_of(work);
        const struct gc_decision decision = gc_decide(policy, seen, goal);
        ck_assert((decision.verdict == GC_STAY) == (decision.policy.current == policy.current));
        if (decision.verdict != GC_STAY) {
            latest_switch = decision;
            switches++;
        }
        policy = decision.policy;
        megabytes -= seen.allocated / MEGABYTE;
    }
}

START_TEST(it_follows_the_phases)
{
    for (unsigned round = 0; round < 5; round++) {
        run(churning, 1000);
        ck_assert_int_eq(policy.current, GC_USE_GENERATIONAL);
        run(building, 1000);
        ck_assert_int_eq(policy.current, GC_USE_MARK_SWEEP);
        ck_assert_int_eq(latest_switch.burden, GC_BURDEN_SURVIVORS);
        ck_assert_uint_eq(switches, 2 * round + 1);
    }
}
END_TEST

START_TEST(a_burst_does_not_repay_a_switch)
{
    for (int round = 0; round < 100; round++) {
        run(churning, 100);
        run(building, 4);
    }
    ck_assert_uint_eq(switches, 0);
}
END_TEST

START_TEST(a_gain_that_the_program_dwarfs_is_none)
{
    struct gc_observation seen = observation_of(building);
    seen.program_seconds = 1000 * seen.pause_seconds;
    for (int i = 0; i < 1000; i++)
        policy = gc_decide(policy, seen, goal).policy;
    ck_assert_int_eq(policy.current, GC_USE_GENERATIONAL);
}
END_TEST

START_TEST(stores_and_holes_count)
{
    struct workload work = churning;
    work.stores = 20000;
    run(work, 100);
    ck_assert_int_eq(policy.current, GC_USE_MARK_SWEEP);
    ck_assert_int_eq(latest_switch.burden, GC_BURDEN_STORES);
    work = building;
    work.holes = 8000;
    run(work, 200);
    ck_assert_int_eq(policy.current, GC_USE_MARK_COMPACT);
    ck_assert_int_eq(latest_switch.burden, GC_BURDEN_HOLES);
}
END_TEST

START_TEST(it_goes_back_when_the_measurement_belies_the_model)
{
    struct workload work = building;
    work.survival = 0.3;
    work.slowness[GC_USE_MARK_SWEEP] = work.slowness[GC_USE_MARK_COMPACT] = 10;
    work.slowness[GC_USE_RC_IMMIX] = 10;
    run(work, 1000);
    ck_assert_uint_ge(switches, 2);
    ck_assert_int_eq(latest_switch.verdict, GC_GO_BACK);
    run(work, 10000);
    ck_assert_int_eq(policy.current, GC_USE_GENERATIONAL);
    ck_assert_uint_le(switches, 6);
}
END_TEST

START_TEST(full_collections_that_the_model_did_not_expect_count)
{
    struct gc_observation seen = observation_of(churning);
    seen.was_full = true;
    seen.pause_seconds = 3.5 * churning.live * 0.3e-9;
    seen.was_imposed = true;
    for (int i = 0; i < 10; i++)
        policy = gc_decide(policy, seen, goal).policy;
    ck_assert_int_eq(policy.current, GC_USE_GENERATIONAL);
    seen.was_imposed = false;
    for (int i = 0; i < 10 && policy.current == GC_USE_GENERATIONAL; i++)
        policy = gc_decide(policy, seen, goal).policy;
    ck_assert_int_eq(policy.current, GC_USE_RC_IMMIX);
}
END_TEST

START_TEST(nothing_is_decided_early)
{
    struct gc_observation seen = observation_of(building);
    seen.is_early = true;
    for (int i = 0; i < 100; i++)
        policy = gc_decide(policy, seen, goal).policy;
    ck_assert_int_eq(policy.current, GC_USE_GENERATIONAL);
}
END_TEST

/* The program always turns to what suits the collector at work least. */
START_TEST(switches_grow_only_with_the_logarithm_of_the_run)
{
    for (int i = 0; i < 100000; i++)
        run(uses_nursery() ? building : churning, 1);
    ck_assert_uint_ge(switches, 2);
    ck_assert_uint_le(switches, 24);
}
END_TEST

START_TEST(the_goal_pause_shuns_full_collections)
{
    goal = GC_GOAL_PAUSE;
    run(building, 1000);
    ck_assert_int_eq(policy.current, GC_USE_RC_IMMIX);
}
END_TEST

START_TEST(exhausted_memory_is_tried_once_more_by_compacting)
{
    const struct gc_observation full = {
        .live = MEGABYTE, .was_full = true, .plight = GC_FOUND_NO_ROOM};
    const struct gc_decision first = gc_decide(policy, full, goal);
    ck_assert(first.verdict == GC_RESCUE && first.policy.current == GC_USE_MARK_COMPACT);
    ck_assert_int_eq(gc_decide(first.policy, full, goal).verdict, GC_STAY);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_add_checked_fixture(tests, start, NULL);
    tcase_add_test(tests, it_follows_the_phases);
    tcase_add_test(tests, a_burst_does_not_repay_a_switch);
    tcase_add_test(tests, a_gain_that_the_program_dwarfs_is_none);
    tcase_add_test(tests, stores_and_holes_count);
    tcase_add_test(tests, it_goes_back_when_the_measurement_belies_the_model);
    tcase_add_test(tests, full_collections_that_the_model_did_not_expect_count);
    tcase_add_test(tests, nothing_is_decided_early);
    tcase_add_test(tests, switches_grow_only_with_the_logarithm_of_the_run);
    tcase_add_test(tests, the_goal_pause_shuns_full_collections);
    tcase_add_test(tests, exhausted_memory_is_tried_once_more_by_compacting);
    return run_cases("policy", tests);
}
