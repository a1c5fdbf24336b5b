/* gc/run/policy.c: the policy of `auto`.
 *
 * 1. A model turns each observation into the work that every candidate would have had.
 * 2. For the candidates that have worked, the lengths of their pauses and the number of their full
 *    collections correct the model.
 * 3. What another candidate would have saved adds up; what it would have lost is taken off. A gain
 *    that is small beside the program's own time does not count.
 * 4. When the savings reach the price of a switch, the policy switches. This is the rule for
 *    renting or buying: it needs no forecast, and never pays more for a switch than it has lost.
 * 5. A switch that is undone before it has repaid its price was a mistake. Each mistake multiplies
 *    the savings that this candidate must show the next time, so the policy cannot flap.
 */
#include "gc/run/policy.h"

/* In bytes of marking. docs/auto.md says how these were found. */
static const struct model {
    const char *name;
    double survivor; /* for each byte that survives the nursery; 0 without one */
    double store;    /* for each store that takes the barrier's slow path */
    double trace;    /* for each live byte, in a full collection */
    double sweep;    /* for each byte allocated */
    double hole;     /* for each hole that is allocated in */
    double kept;  /* with a nursery: the room that a surviving byte takes until a full collection */
    double share; /* of the room, what it can allocate between two collections */
    double memory; /* its peak size beside the others', with the same live data */
} models[GC_CANDIDATES] = {
    [GC_USE_GENERATIONAL] = {"generational", .survivor = 3, .store = 200, .trace = 2.5, .kept = 0.6,
                             .share = 0.35, .memory = 1.5},
    [GC_USE_MARK_SWEEP] = {"mark-sweep", .trace = 1, .sweep = 0.03, .hole = 500, .share = 1,
                           .memory = 1},
    [GC_USE_MARK_COMPACT] = {"mark-compact", .trace = 1.6, .sweep = 0.03, .share = 1, .memory = 1},
    [GC_USE_RC_IMMIX] = {"rc-immix", .survivor = 3.5, .store = 200, .trace = 3.5, .sweep = 0.01,
                         .hole = 500, .kept = 0.05, .share = 0.4, .memory = 1.2},
};

#define MEGABYTE 1048576.0
#define PAUSE 30000                /* the work of any collection, for its roots */
#define MARGIN 0.8                 /* a rival must cost less than this share, or it saves nothing */
#define LEAST_GAIN 0.03            /* of the program's own time */
#define LEAST_PRICE (4 * MEGABYTE) /* of a switch, however little is alive */
#define HANDOVER 0.4               /* its price for each live byte */
#define FADING 0.875               /* what is left of a measurement after each later one */
#define LONG_MEMORY 48             /* heaps of allocation, for what only some candidates can see */
#define TRUST (8 * MEGABYTE)       /* the measured work that counts as much as the model does */
#define LONG_PAUSE_WEIGHT 32       /* with the goal `pause`, beside short pauses of the same sum */
#define MISTAKE_FACTOR 4

static double at_least(double least, double number)
{
    return number > least ? number : least;
}

/* ---- The model ------------------------------------------------------------------------------- */

struct cost {
    double burdens[GC_BURDENS], total;
};

/* The mean over the candidates that have been measured, however long each has worked. */
static double seconds_for_work(const struct gc_policy *policy)
{
    double sum = 0, measured = 0;
    for (enum gc_candidate each = 0; each < GC_CANDIDATES; each++) {
        const struct gc_account *account = &policy->accounts[each];
        sum += account->seconds / (account->work + TRUST);
        measured += account->work / (account->work + TRUST);
    }
    return sum > 0 && measured > 0 ? sum / measured : 1;
}

/* Measured time over modelled work, relative to that mean; 1 until it is known. */
static double correction(const struct gc_policy *policy, enum gc_candidate candidate)
{
    const struct gc_account *account = &policy->accounts[candidate];
    return (account->seconds / seconds_for_work(policy) + TRUST) / (account->work + TRUST);
}

/* The bytes that it would allocate between two collections. */
static double interval_of(const struct model *model, const struct gc_observation *seen)
{
    const double most = at_least(1, model->share * seen->room);
    return model->survivor > 0 && seen->nursery < most ? seen->nursery : most;
}

/* In a nursery twice as large, an object's odds of surviving are taken to be half. Without a
 * nursery, survival was sampled as for that of `generational`. */
static double survival_under(const struct model *model, const struct model *present,
                             const struct gc_observation *seen)
{
    const struct model *measured = present->survivor > 0 ? present : &models[GC_USE_GENERATIONAL];
    const double growth = interval_of(model, seen) / interval_of(measured, seen);
    return seen->survival / (seen->survival + (1 - seen->survival) * growth);
}

/* Full collections are paid for as the room is used up, and not when they come. */
static double modelled_traces(const struct model *model, const struct gc_observation *seen,
                              double survivors)
{
    const double room_used = model->survivor > 0 ? model->kept * survivors : seen->allocated;
    return room_used / at_least(1, seen->room);
}

/* The model knows nothing of fragmentation or cycles. One more than it expects may be chance. */
static double unforeseen_traces(const struct gc_account *account, const struct gc_observation *seen)
{
    return at_least(0, account->extra_traces - 1) / at_least(1, account->allocated) *
           seen->allocated;
}

static struct cost expected_cost(const struct gc_policy *policy, enum gc_candidate candidate,
                                 const struct gc_observation *seen, enum gc_goal goal)
{
    const struct model *model = &models[candidate];
    const double survivors =
        survival_under(model, &models[policy->current], seen) * seen->allocated;
    const double traces = modelled_traces(model, seen, survivors) +
                          unforeseen_traces(&policy->accounts[candidate], seen);
    struct cost cost = {.burdens = {
                            [GC_BURDEN_SURVIVORS] = model->survivor * survivors,
                            [GC_BURDEN_STORES] = model->store * policy->stores * seen->allocated,
                            [GC_BURDEN_TRACES] = model->trace * seen->live * traces *
                                                 (goal == GC_GOAL_PAUSE ? LONG_PAUSE_WEIGHT : 1),
                            [GC_BURDEN_PAUSES] = PAUSE * seen->allocated / interval_of(model, seen),
                            [GC_BURDEN_SWEEPS] = model->sweep * seen->allocated,
                            [GC_BURDEN_HOLES] = model->hole * policy->holes * seen->allocated,
                        }};
    const double weight =
        correction(policy, candidate) * (goal == GC_GOAL_MEMORY ? model->memory : 1);
    for (enum gc_burden burden = 0; burden < GC_BURDENS; burden++) {
        cost.burdens[burden] *= weight;
        cost.total += cost.burdens[burden];
    }
    return cost;
}

static void note_measurement(struct gc_policy *policy, const struct gc_observation *seen)
{
    const struct model *model = &models[policy->current];
    const double work = PAUSE + model->sweep * seen->allocated +
                        (seen->was_full ? model->trace * seen->live
                                        : model->survivor * seen->survival * seen->allocated +
                                              model->store * seen->stores);
    struct gc_account *account = &policy->accounts[policy->current];
    account->work = FADING * account->work + work;
    account->seconds = FADING * account->seconds + seen->pause_seconds;
    const double span = LONG_MEMORY * (seen->live + seen->room);
    const double left = span / at_least(1, span + seen->allocated);
    for (enum gc_candidate each = 0; each < GC_CANDIDATES; each++) {
        policy->accounts[each].extra_traces *= left;
        policy->accounts[each].allocated *= left;
    }
    account->extra_traces += (seen->was_full && !seen->was_imposed) -
                             modelled_traces(model, seen, seen->survival * seen->allocated);
    account->allocated += seen->allocated;
    if (seen->allocated == 0)
        return;
    policy->stores = model->store > 0 ? seen->stores / seen->allocated : left * policy->stores;
    policy->holes = model->hole > 0 ? seen->holes / seen->allocated : left * policy->holes;
}

/* ---- The decision ---------------------------------------------------------------------------- */

/* A switch has to trace the heap, unless a full collection has just done so. That trace is not all
 * lost, since it frees the old garbage. */
static double price_of_switch(const struct gc_observation *seen)
{
    return LEAST_PRICE + seen->live * (seen->was_full ? HANDOVER : 2 * HANDOVER);
}

static double savings_needed(const struct gc_account *account, double price)
{
    for (unsigned i = 0; i < account->mistakes; i++)
        price *= MISTAKE_FACTOR;
    return price;
}

/* A switch that pays shows that the program has changed, which excuses the one before it. */
static void repay(struct gc_policy *policy, double saved)
{
    if (policy->debt <= 0)
        return;
    policy->debt -= saved;
    unsigned *mistakes = &policy->accounts[policy->previous].mistakes;
    if (policy->debt <= 0 && *mistakes > 0)
        --*mistakes;
}

static struct gc_decision switch_to(struct gc_policy policy, enum gc_candidate choice, double price)
{
    const bool was_mistake = policy.debt > 0;
    struct gc_account *left = &policy.accounts[policy.current];
    left->mistakes = was_mistake ? left->mistakes + 1 : 0;
    for (enum gc_candidate each = 0; each < GC_CANDIDATES; each++)
        policy.accounts[each].savings = 0;
    const enum gc_verdict verdict =
        was_mistake && choice == policy.previous ? GC_GO_BACK : GC_SWITCH;
    policy.previous = policy.current;
    policy.current = choice;
    policy.debt = price;
    return (struct gc_decision){.policy = policy, .verdict = verdict};
}

static enum gc_burden most_lightened(const struct cost *from, const struct cost *to)
{
    enum gc_burden most = 0;
    for (enum gc_burden burden = 0; burden < GC_BURDENS; burden++)
        if (from->burdens[burden] - to->burdens[burden] > from->burdens[most] - to->burdens[most])
            most = burden;
    return most;
}

/* A collector that has run out of memory counts as a mistake. */
static struct gc_decision rescue(struct gc_policy policy, enum gc_plight plight, double price)
{
    if (policy.current == GC_USE_MARK_COMPACT)
        return (struct gc_decision){.policy = policy};
    policy.debt = plight == GC_FOUND_NO_ROOM ? price : 0;
    struct gc_decision decision = switch_to(policy, GC_USE_MARK_COMPACT, price);
    decision.verdict = GC_RESCUE;
    return decision;
}

struct gc_decision gc_decide(struct gc_policy policy, struct gc_observation seen, enum gc_goal goal)
{
    const double price = price_of_switch(&seen);
    if (seen.plight != GC_NO_PLIGHT)
        return rescue(policy, seen.plight, price);
    if (!policy.is_warm || seen.is_early) {
        policy.is_warm = true;
        return (struct gc_decision){.policy = policy};
    }
    note_measurement(&policy, &seen);

    struct cost costs[GC_CANDIDATES];
    for (enum gc_candidate each = 0; each < GC_CANDIDATES; each++)
        costs[each] = expected_cost(&policy, each, &seen, goal);
    const struct cost *present = &costs[policy.current];
    repay(&policy, costs[policy.previous].total - present->total);
    const double least_gain = LEAST_GAIN * seen.program_seconds / seconds_for_work(&policy);

    enum gc_candidate choice = policy.current;
    for (enum gc_candidate each = 0; each < GC_CANDIDATES; each++) {
        struct gc_account *account = &policy.accounts[each];
        const double saved = MARGIN * present->total - costs[each].total - least_gain;
        account->savings = at_least(0, account->savings + saved);
        if (saved > 0 && costs[each].total < costs[choice].total)
            choice = each;
    }
    const struct gc_account *rival = &policy.accounts[choice];
    if (choice == policy.current || rival->savings < savings_needed(rival, price))
        return (struct gc_decision){.policy = policy};

    struct gc_decision decision = switch_to(policy, choice, price);
    decision.burden = most_lightened(present, &costs[choice]);
    decision.ratio = costs[choice].total / present->total;
    return decision;
}

const char *gc_candidate_name(enum gc_candidate candidate)
{
    return models[candidate].name;
}

struct gc_policy gc_first_policy(void)
{
    return (struct gc_policy){.current = GC_USE_GENERATIONAL, .previous = GC_USE_GENERATIONAL};
}
