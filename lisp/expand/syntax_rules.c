/* lisp/expand/syntax_rules.c: matching a form against patterns, and filling in a template.
 *
 * A match is a list of captures, (variable ellipses . content). `ellipses` has the repeated
 * subpatterns around the variable, outermost first, and `content` is lists nested that deep.
 *
 * An ellipsis in the template steps through repeated subpatterns. For each step, their variables
 * get new captures with one ellipsis fewer, which hide the older ones. */
#include "lisp/equal/equal.h"
#include "lisp/expand/expander.h"
#include "lisp/vm/run.h"

struct expansion {
    struct expander *expander;
    struct midden *vm;
    const struct macro *macro;
    value captures;
    value matched; /* the captures before any step */
    value aliases; /* (name . alias) for each name that the template has introduced so far */
};

static value find_entry(value entries, value name)
{
    for (; entries != NIL; entries = cdr(entries))
        if (car(car(entries)) == name)
            return car(entries);
    return FALSE;
}

static value add_capture(struct midden *vm, value captures, value variable, value ellipses,
                         value content)
{
    return cons(vm, cons(vm, variable, cons(vm, ellipses, content)), captures);
}

/* The name is checked first since resolving is slow, and may load a library. */
static bool is_marker(const struct expansion *expansion, value datum, enum special keyword)
{
    const value environment = expansion->macro->viewpoint.environment;
    return (symbol_is(datum, special_names[keyword]) ||
            environment_is(environment, ENVIRONMENT_RENAMES_MARKERS)) &&
           !list_contains(expansion->macro->literals, datum) &&
           is_keyword_from(expansion->expander, datum, keyword, expansion->macro->viewpoint);
}

static bool is_ellipsis(const struct expansion *expansion, value datum)
{
    if (expansion->macro->ellipsis == FALSE)
        return is_marker(expansion, datum, SPECIAL_ELLIPSIS);
    return datum == expansion->macro->ellipsis && !list_contains(expansion->macro->literals, datum);
}

static bool is_repeated(const struct expansion *expansion, value list)
{
    return is_pair(cdr(list)) && is_ellipsis(expansion, cadr(list));
}

static bool is_variable(const struct expansion *expansion, value pattern)
{
    return is_symbol(pattern) && !list_contains(expansion->macro->literals, pattern) &&
           !is_marker(expansion, pattern, SPECIAL_UNDERSCORE) && !is_ellipsis(expansion, pattern);
}

static void take_step(const struct expansion *expansion)
{
    check_c_stack(expansion->vm, expansion->expander->position);
    spend_effort(expansion->expander, 1);
}

/* ---- Matching -------------------------------------------------------------------------------- */

static bool match(struct expansion *expansion, value pattern, value form);

/* Adds an empty capture for each variable in `pattern`; `around` is innermost first. */
static value collect_variables(const struct expansion *expansion, value pattern, value around,
                               value captures)
{
    struct midden *vm = expansion->vm;
    if (is_vector(pattern))
        pattern = vector_to_list(vm, pattern);
    for (; is_pair(pattern); pattern = cdr(pattern)) {
        take_step(expansion);
        const value inner = is_repeated(expansion, pattern) ? cons(vm, pattern, around) : around;
        captures = collect_variables(expansion, car(pattern), inner, captures);
    }
    if (is_vector(pattern))
        return collect_variables(expansion, pattern, around, captures);
    if (!is_variable(expansion, pattern))
        return captures;
    if (find_entry(captures, pattern) != FALSE)
        raise_syntax_error(expansion->expander, list1(vm, pattern),
                           "syntax-rules: a pattern variable occurs twice:");
    return add_capture(vm, captures, pattern, list_reverse(vm, around), NIL);
}

/* Matches the car of `repetition` against the first `count` elements of `form`. */
static bool match_repeated(struct expansion *expansion, value repetition, value form, size_t count)
{
    struct midden *vm = expansion->vm;
    value captures = expansion->captures;
    const value gathered =
        collect_variables(expansion, car(repetition), list1(vm, repetition), NIL);
    for (; count > 0; count--, form = cdr(form)) {
        expansion->captures = NIL;
        if (!match(expansion, car(repetition), car(form)))
            return false;
        for (value rest = gathered; rest != NIL; rest = cdr(rest)) {
            const value content = cddr(find_entry(expansion->captures, car(car(rest))));
            set_cdr(vm, cdr(car(rest)), cons(vm, content, cddr(car(rest))));
        }
    }
    for (value rest = gathered; rest != NIL; rest = cdr(rest))
        captures = add_capture(vm, captures, car(car(rest)), cadr(car(rest)),
                               list_reverse(vm, cddr(car(rest))));
    expansion->captures = captures;
    return true;
}

static intptr_t count_pairs(value list)
{
    intptr_t count = list_length(list);
    if (count == IMPROPER_LIST)
        for (count = 0; is_pair(list); list = cdr(list))
            count++;
    return count;
}

static bool match_list(struct expansion *expansion, value pattern, value form)
{
    while (is_pair(pattern)) {
        if (is_repeated(expansion, pattern)) {
            intptr_t count = count_pairs(form) - count_pairs(cddr(pattern));
            if (count < 0 || !match_repeated(expansion, pattern, form, (size_t)count))
                return false;
            for (pattern = cddr(pattern); count > 0; count--)
                form = cdr(form);
        } else {
            if (!is_pair(form) || !match(expansion, car(pattern), car(form)))
                return false;
            pattern = cdr(pattern);
            form = cdr(form);
        }
    }
    return match(expansion, pattern, form);
}

static bool match(struct expansion *expansion, value pattern, value form)
{
    struct expander *expander = expansion->expander;
    struct midden *vm = expansion->vm;
    take_step(expansion);
    if (is_pair(pattern))
        return match_list(expansion, pattern, form);
    if (is_vector(pattern))
        return is_vector(form) &&
               match_list(expansion, vector_to_list(vm, pattern), vector_to_list(vm, form));
    if (!is_symbol(pattern))
        return values_equal(vm, pattern, form);
    if (list_contains(expansion->macro->literals, pattern))
        return is_symbol(form) &&
               same_meaning(resolve(expander, form),
                            resolve_from(expander, pattern, expansion->macro->viewpoint));
    if (is_variable(expansion, pattern))
        expansion->captures = add_capture(vm, expansion->captures, pattern, NIL, form);
    return true;
}

/* ---- Filling in ------------------------------------------------------------------------------ */

enum ellipsis_rule {
    ELLIPSES_REPEAT,
    ELLIPSES_ARE_PLAIN, /* inside (... template) */
};

static value fill(struct expansion *expansion, value template, enum ellipsis_rule rule);

static bool is_escape(const struct expansion *expansion, value template, enum ellipsis_rule rule)
{
    return rule == ELLIPSES_REPEAT && is_pair(template) && is_ellipsis(expansion, car(template)) &&
           is_pair(cdr(template));
}

COLD static noreturn void raise_missing_ellipsis(const struct expansion *expansion, value name)
{
    raise_syntax_error(expansion->expander, list1(expansion->vm, name),
                       "syntax-rules: the template lacks an ellipsis after");
}

/* What is under one ellipsis of the template. */
struct repetition {
    value variables; /* the matched captures that have ellipses */
    value wanted;    /* the subpatterns that they need it to step through */
};

static void add_once(struct midden *vm, value *list, value item)
{
    if (!list_contains(*list, item))
        *list = cons(vm, item, *list);
}

/* Each use of a variable pairs its ellipses with the nearest ones around it. */
static void survey(const struct expansion *expansion, value template, enum ellipsis_rule rule,
                   intptr_t further_in, struct repetition *repetition)
{
    struct midden *vm = expansion->vm;
    if (is_escape(expansion, template, rule)) {
        rule = ELLIPSES_ARE_PLAIN;
        template = cadr(template);
    }
    for (; is_pair(template); template = cdr(template)) {
        const value element = car(template);
        intptr_t ellipses = 0;
        take_step(expansion);
        for (; rule == ELLIPSES_REPEAT && is_repeated(expansion, template); ellipses++)
            template = cdr(template);
        survey(expansion, element, rule, further_in + ellipses, repetition);
    }
    if (is_vector(template))
        survey(expansion, vector_to_list(vm, template), rule, further_in, repetition);
    const value capture = is_symbol(template) ? find_entry(expansion->matched, template) : FALSE;
    if (capture == FALSE || cadr(capture) == NIL)
        return;
    add_once(vm, &repetition->variables, capture);
    value subpatterns = cadr(capture);
    intptr_t left = list_length(subpatterns) - further_in;
    for (; left > 1; left--)
        subpatterns = cdr(subpatterns);
    if (left == 1)
        add_once(vm, &repetition->wanted, car(subpatterns));
}

/* A subpattern yields to one inside it: if (a b ...) matched them, (a b) ... keeps its `a`. */
static bool yields(const struct repetition *repetition, value subpattern)
{
    for (value variables = repetition->variables; variables != NIL; variables = cdr(variables)) {
        bool is_inside = false;
        for (value rest = cadr(car(variables)); rest != NIL; rest = cdr(rest)) {
            if (is_inside && list_contains(repetition->wanted, car(rest)))
                return true;
            is_inside |= car(rest) == subpattern;
        }
    }
    return false;
}

/* The one of the variable's subpatterns to step through, or FALSE. An ellipsis that no variable
 * needs takes the outermost. */
static value subpattern_to_step(const struct repetition *repetition, value subpatterns)
{
    if (repetition->wanted == NIL)
        return car(subpatterns);
    for (; subpatterns != NIL; subpatterns = cdr(subpatterns))
        if (list_contains(repetition->wanted, car(subpatterns)) &&
            !yields(repetition, car(subpatterns)))
            return car(subpatterns);
    return FALSE;
}

static value capture_before_step(const struct expansion *expansion, value name, value subpattern)
{
    for (value rest = expansion->captures; rest != NIL; rest = cdr(rest))
        if (car(car(rest)) == name && cadr(car(rest)) != NIL && car(cadr(car(rest))) == subpattern)
            return car(rest);
    raise_missing_ellipsis(expansion, name);
}

/* A list of copies of the captures to step through, whose contents serve as cursors. */
static value start_repetition(const struct expansion *expansion, value template,
                              intptr_t further_in)
{
    struct midden *vm = expansion->vm;
    struct repetition repetition = {NIL, NIL};
    survey(expansion, template, ELLIPSES_REPEAT, further_in, &repetition);
    value fresh = NIL;
    value restarted = NIL; /* those that an ellipsis further out is stepping through too */
    for (value rest = repetition.variables; rest != NIL; rest = cdr(rest)) {
        const value name = car(car(rest));
        const value subpattern = subpattern_to_step(&repetition, cadr(car(rest)));
        if (subpattern == FALSE)
            continue;
        const value capture = capture_before_step(expansion, name, subpattern);
        value *cursors = capture == find_entry(expansion->captures, name) ? &fresh : &restarted;
        *cursors = add_capture(vm, *cursors, name, cdr(cadr(capture)), cddr(capture));
    }
    /* One that is too long or too short to go with the others keeps the element that it is at. */
    value cursors = fresh;
    for (; restarted != NIL; restarted = cdr(restarted))
        if (fresh == NIL || list_length(cddr(car(restarted))) == list_length(cddr(car(fresh))))
            cursors = cons(vm, car(restarted), cursors);
    return cursors;
}

/* Binds each variable to its next element; false when any has run out. */
static bool step_repetition(struct expansion *expansion, value cursors)
{
    for (; cursors != NIL; cursors = cdr(cursors)) {
        const value cursor = car(cursors);
        if (cddr(cursor) == NIL)
            return false;
        expansion->captures = add_capture(expansion->vm, expansion->captures, car(cursor),
                                          cadr(cursor), caddr(cursor));
        set_cdr(expansion->vm, cdr(cursor), cdr(cddr(cursor)));
    }
    return true;
}

static void fill_repeated(struct expansion *expansion, value template, intptr_t ellipses,
                          struct list_builder *result)
{
    if (ellipses == 0) {
        list_add(expansion->vm, result, fill(expansion, template, ELLIPSES_REPEAT));
        return;
    }
    const value captures = expansion->captures;
    const value cursors = start_repetition(expansion, template, ellipses - 1);
    if (cursors == NIL)
        raise_syntax_error(expansion->expander, list1(expansion->vm, template),
                           "syntax-rules: an ellipsis follows a template with nothing to repeat:");
    for (; step_repetition(expansion, cursors); expansion->captures = captures)
        fill_repeated(expansion, template, ellipses - 1, result);
    expansion->captures = captures;
}

static value fill_list(struct expansion *expansion, value template, enum ellipsis_rule rule)
{
    struct list_builder result = EMPTY_LIST_BUILDER;
    for (; is_pair(template); template = cdr(template)) {
        const value element = car(template);
        intptr_t ellipses = 0;
        for (; rule == ELLIPSES_REPEAT && is_repeated(expansion, template); ellipses++) {
            take_step(expansion);
            template = cdr(template);
        }
        if (ellipses > 0)
            fill_repeated(expansion, element, ellipses, &result);
        else
            list_add(expansion->vm, &result, fill(expansion, element, rule));
    }
    return list_finish(expansion->vm, &result, fill(expansion, template, rule));
}

static value fill_name(struct expansion *expansion, value name)
{
    struct midden *vm = expansion->vm;
    const value capture = find_entry(expansion->captures, name);
    if (capture != FALSE && cadr(capture) != NIL)
        raise_missing_ellipsis(expansion, name);
    if (capture != FALSE)
        return cddr(capture);
    if (find_entry(expansion->aliases, name) == FALSE) {
        const value alias = make_alias(vm, name, expansion->macro->viewpoint);
        expansion->aliases = cons(vm, cons(vm, name, alias), expansion->aliases);
    }
    return cdr(find_entry(expansion->aliases, name));
}

static value fill(struct expansion *expansion, value template, enum ellipsis_rule rule)
{
    struct midden *vm = expansion->vm;
    take_step(expansion);
    if (is_symbol(template))
        return fill_name(expansion, template);
    if (is_vector(template))
        return list_to_vector(vm, fill_list(expansion, vector_to_list(vm, template), rule));
    if (!is_pair(template))
        return template;
    if (is_escape(expansion, template, rule))
        return fill(expansion, cadr(template), ELLIPSES_ARE_PLAIN);
    return fill_list(expansion, template, rule);
}

/* ---- Macros ---------------------------------------------------------------------------------- */

static struct expansion start_expansion(struct expander *expander, value macro)
{
    return (struct expansion){expander, expander->vm, as_macro(macro), NIL, NIL, NIL};
}

value apply_syntax_rules(struct expander *expander, value macro, value form)
{
    for (value rules = as_macro(macro)->transformer; rules != NIL; rules = cdr(rules)) {
        struct expansion expansion = start_expansion(expander, macro);
        if (!match(&expansion, cdr(car(car(rules))), cdr(form)))
            continue;
        expansion.matched = expansion.captures;
        return fill(&expansion, cadr(car(rules)), ELLIPSES_REPEAT);
    }
    raise_syntax_error(expander, list1(expander->vm, form), "%.200s: no rule of the macro matches",
                       symbol_name(car(form)));
}

/* A fresh copy, since a program may change the form that it gave to `eval`. Copying also refuses
 * circular rules, on which the walks above would not end. */
static value copy_rules(const struct expansion *expansion, value datum)
{
    struct midden *vm = expansion->vm;
    struct list_builder copy = EMPTY_LIST_BUILDER;
    take_step(expansion);
    if (list_length(datum) == CIRCULAR_LIST)
        raise_malformed(expansion->expander, SPECIAL_SYNTAX_RULES, datum);
    for (; is_pair(datum); datum = cdr(datum))
        list_add(vm, &copy, copy_rules(expansion, car(datum)));
    if (is_vector(datum))
        datum = list_to_vector(vm, copy_rules(expansion, vector_to_list(vm, datum)));
    return list_finish(vm, &copy, datum);
}

/* An ellipsis follows an element, and a list or a vector has at most one. */
static void check_ellipses(const struct expansion *expansion, value pattern)
{
    bool may_repeat = true;
    value rest = is_vector(pattern) ? vector_to_list(expansion->vm, pattern) : pattern;
    for (; is_pair(rest) && !is_ellipsis(expansion, car(rest)); rest = cdr(rest)) {
        take_step(expansion);
        check_ellipses(expansion, car(rest));
        if (may_repeat && is_repeated(expansion, rest)) {
            may_repeat = false;
            rest = cdr(rest);
        }
    }
    if (is_pair(rest) || is_ellipsis(expansion, rest))
        raise_syntax_error(expansion->expander, list1(expansion->vm, pattern),
                           "syntax-rules: an ellipsis is out of place in the pattern");
}

value make_syntax_rules(struct expander *expander, value specification, struct viewpoint viewpoint)
{
    struct midden *vm = expander->vm;
    const value macro = make_macro(vm, MACRO_RULES, NIL, viewpoint);
    const struct expansion expansion = start_expansion(expander, macro);
    expect_length(expander, SPECIAL_SYNTAX_RULES, specification, 2, SIZE_MAX);
    value parts = copy_rules(&expansion, cdr(specification));
    if (is_symbol(car(parts))) {
        expect_length(expander, SPECIAL_SYNTAX_RULES, specification, 3, SIZE_MAX);
        store(vm, &as_macro(macro)->ellipsis, car(parts));
        parts = cdr(parts);
    }
    expect_length(expander, SPECIAL_SYNTAX_RULES, car(parts), 0, SIZE_MAX);
    for (value literals = car(parts); literals != NIL; literals = cdr(literals))
        if (!is_symbol(car(literals)))
            raise_malformed(expander, SPECIAL_SYNTAX_RULES, car(parts));
    store(vm, &as_macro(macro)->literals, car(parts));
    store(vm, &as_macro(macro)->transformer, cdr(parts));
    for (value rules = cdr(parts); rules != NIL; rules = cdr(rules)) {
        expect_length(expander, SPECIAL_SYNTAX_RULES, car(rules), 2, 2);
        if (!is_pair(car(car(rules))))
            raise_malformed(expander, SPECIAL_SYNTAX_RULES, car(rules));
        check_ellipses(&expansion, car(car(rules)));
        collect_variables(&expansion, cdr(car(car(rules))), NIL, NIL);
    }
    return macro;
}
