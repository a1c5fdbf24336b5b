/* lisp/expand/special_forms.h: the syntax that is written in C.
 *
 * The common derived forms are here, not in boot/, so that they expand in linear time and their
 * errors speak of what the user wrote. */
#ifndef MIDDEN_EXPAND_SPECIAL_FORMS_H
#define MIDDEN_EXPAND_SPECIAL_FORMS_H

// clang-format off

/* An EXPRESSION makes a tree, a REWRITE makes another form, and a KEYWORD means something only
 * where another form looks for it. The last two columns are how it is written and what it does. */
#define EACH_SPECIAL_FORM(EXPRESSION, REWRITE, KEYWORD)                                            \
    EXPRESSION(QUOTE, "quote", expand_quote, "(quote datum)",                                      \
               "returns datum without evaluating it; also written with an apostrophe.")            \
    EXPRESSION(QUASIQUOTE, "quasiquote", expand_quasiquote, "(quasiquote template)",               \
               "is like quote, but evaluates the parts that are unquoted.")                        \
    EXPRESSION(SET, "set!", expand_set, "(set! variable expression)",                              \
               "gives an existing variable a new value.")                                          \
    EXPRESSION(BEGIN, "begin", expand_begin, "(begin expression ...)",                             \
               "evaluates them in order, and returns the last one's values.")                      \
    EXPRESSION(LAMBDA, "lambda", expand_lambda, "(lambda parameters body ...)",                    \
               "makes a procedure.")                                                               \
    EXPRESSION(CASE_LAMBDA, "case-lambda", expand_case_lambda,                                     \
               "(case-lambda (parameters body ...) ...)",                                          \
               "makes a procedure that runs the first clause that fits its arguments.")            \
    EXPRESSION(LET, "let", expand_let, "(let [name] ((variable init) ...) body ...)",              \
               "runs body with new variables; name is bound to the body as a procedure.")          \
    EXPRESSION(LET_STAR, "let*", expand_let_star, "(let* ((variable init) ...) body ...)",         \
               "is like let, but each init sees the variables before it.")                         \
    EXPRESSION(LETREC, "letrec", expand_letrec, "(letrec ((variable init) ...) body ...)",         \
               "is like let, but the inits see all the variables.")                                \
    EXPRESSION(LETREC_STAR, "letrec*", expand_letrec_star,                                         \
               "(letrec* ((variable init) ...) body ...)",                                         \
               "is like letrec, with the inits evaluated in order.")                               \
    EXPRESSION(LET_VALUES, "let-values", expand_let_values,                                        \
               "(let-values ((parameters init) ...) body ...)",                                    \
               "is like let, for inits that return several values.")                               \
    EXPRESSION(LET_STAR_VALUES, "let*-values", expand_let_star_values,                             \
               "(let*-values ((parameters init) ...) body ...)",                                   \
               "is like let-values, but each init sees the variables before it.")                  \
    EXPRESSION(DO, "do", expand_do,                                                                \
               "(do ((variable init [step]) ...) (test result ...) command ...)",                  \
               "runs the commands and steps the variables until test is true.")                    \
    EXPRESSION(IF, "if", expand_if, "(if test consequent [alternative])",                          \
               "evaluates consequent unless test is #f, and else alternative.")                    \
    EXPRESSION(WHEN, "when", expand_when, "(when test expression ...)",                            \
               "evaluates the expressions if test is true.")                                       \
    EXPRESSION(UNLESS, "unless", expand_unless, "(unless test expression ...)",                    \
               "evaluates the expressions if test is #f.")                                         \
    EXPRESSION(AND, "and", expand_and, "(and test ...)",                                           \
               "returns #f at the first test that is #f, and else the last value.")                \
    EXPRESSION(OR, "or", expand_or, "(or test ...)",                                               \
               "returns the first value that is not #f.")                                          \
    EXPRESSION(COND, "cond", expand_cond,                                                          \
               "(cond (test expression ...) ... [(else expression ...)])",                         \
               "evaluates the first clause whose test is true.")                                   \
    EXPRESSION(CASE, "case", expand_case,                                                          \
               "(case key ((datum ...) expression ...) ... [(else expression ...)])",              \
               "evaluates the first clause with a datum that is eqv? to key.")                     \
    EXPRESSION(LET_SYNTAX, "let-syntax", expand_let_syntax,                                        \
               "(let-syntax ((keyword transformer) ...) body ...)",                                \
               "runs body with local macros.")                                                     \
    EXPRESSION(LETREC_SYNTAX, "letrec-syntax", expand_letrec_syntax,                               \
               "(letrec-syntax ((keyword transformer) ...) body ...)",                             \
               "runs body with local macros that can use each other.")                             \
    EXPRESSION(SYNTAX_ERROR, "syntax-error", expand_syntax_error,                                  \
               "(syntax-error message irritant ...)",                                              \
               "raises an error when it is expanded.")                                             \
    EXPRESSION(UNPLACED, "%unplaced", expand_unplaced, "(%unplaced expression)",                   \
               "has no position of its own in a backtrace.")                                       \
    REWRITE(DEFINE_RECORD_TYPE, "define-record-type", rewrite_record_type,                         \
            "(define-record-type name (maker field ...) predicate (field getter [setter]) ...)",   \
            "defines a new type, and procedures to make, test and use it.")                        \
    REWRITE(COND_EXPAND, "cond-expand", rewrite_cond_expand,                                       \
            "(cond-expand (requirement form ...) ...)",                                            \
            "stands for the forms of the first clause whose features exist.")                      \
    REWRITE(INCLUDE, "include", rewrite_include, "(include \"file\" ...)",                         \
            "stands for the forms in the files.")                                                  \
    REWRITE(INCLUDE_CI, "include-ci", rewrite_include_ci, "(include-ci \"file\" ...)",             \
            "is like include, but folds letter case.")                                             \
    KEYWORD(DEFINE, "define",                                                                      \
            "(define variable expression) or (define (name parameter ...) body ...)",              \
            "binds a new variable.")                                                               \
    KEYWORD(DEFINE_VALUES, "define-values", "(define-values parameters expression)",               \
            "binds a new variable to each value.")                                                 \
    KEYWORD(DEFINE_SYNTAX, "define-syntax", "(define-syntax keyword transformer)",                 \
            "defines a macro.")                                                                    \
    KEYWORD(SYNTAX_RULES, "syntax-rules",                                                          \
            "(syntax-rules [ellipsis] (literal ...) (pattern template) ...)",                      \
            "makes a hygienic macro that uses the first pattern that matches.")                    \
    KEYWORD(ER_TRANSFORMER, "er-macro-transformer",                                                \
            "(er-macro-transformer (lambda (form rename compare) ...))",                           \
            "makes a macro from a procedure that renames explicitly.")                             \
    KEYWORD(ELSE, "else", "",                                                                      \
            "marks the clause that always applies.")                                               \
    KEYWORD(ARROW, "=>", "",                                                                       \
            "passes the value of a clause's test to the procedure after it.")                      \
    KEYWORD(UNDERSCORE, "_", "",                                                                   \
            "matches anything in a pattern, and binds nothing.")                                   \
    KEYWORD(ELLIPSIS, "...", "",                                                                   \
            "repeats what stands before it in a pattern or a template.")                           \
    KEYWORD(UNQUOTE, "unquote", "",                                                                \
            "marks a part of a quasiquote to evaluate; also written as a comma.")                  \
    KEYWORD(UNQUOTE_SPLICING, "unquote-splicing", "",                                              \
            "marks a list to splice into a quasiquote; also written ,@.")

#define NAME_SPECIAL_FORM(name, ...) SPECIAL_##name,
enum special {
    EACH_SPECIAL_FORM(NAME_SPECIAL_FORM, NAME_SPECIAL_FORM, NAME_SPECIAL_FORM)
    SPECIAL_COUNT,
    NOT_SPECIAL = SPECIAL_COUNT,
};

// clang-format on

#endif
