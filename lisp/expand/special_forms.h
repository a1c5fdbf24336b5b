/* lisp/expand/special_forms.h: the syntax that is written in C.
 *
 * The common derived forms are here, not in boot/, so that they expand in linear time and their
 * errors speak of what the user wrote. */
#ifndef MIDDEN_EXPAND_SPECIAL_FORMS_H
#define MIDDEN_EXPAND_SPECIAL_FORMS_H

// clang-format off

/* An EXPRESSION makes a tree, a REWRITE makes another form, and a KEYWORD means something only
 * where another form looks for it. The last column is how it is written, for error messages. */
#define EACH_SPECIAL_FORM(EXPRESSION, REWRITE, KEYWORD)                                            \
    EXPRESSION(QUOTE, "quote", expand_quote, "(quote datum)")                                      \
    EXPRESSION(QUASIQUOTE, "quasiquote", expand_quasiquote, "(quasiquote template)")               \
    EXPRESSION(SET, "set!", expand_set, "(set! variable expression)")                              \
    EXPRESSION(BEGIN, "begin", expand_begin, "(begin expression ...)")                             \
    EXPRESSION(LAMBDA, "lambda", expand_lambda, "(lambda parameters body ...)")                    \
    EXPRESSION(CASE_LAMBDA, "case-lambda", expand_case_lambda,                                     \
               "(case-lambda (parameters body ...) ...)")                                          \
    EXPRESSION(LET, "let", expand_let, "(let [name] ((variable init) ...) body ...)")              \
    EXPRESSION(LET_STAR, "let*", expand_let_star, "(let* ((variable init) ...) body ...)")         \
    EXPRESSION(LETREC, "letrec", expand_letrec, "(letrec ((variable init) ...) body ...)")         \
    EXPRESSION(LETREC_STAR, "letrec*", expand_letrec_star,                                         \
               "(letrec* ((variable init) ...) body ...)")                                         \
    EXPRESSION(LET_VALUES, "let-values", expand_let_values,                                        \
               "(let-values ((parameters init) ...) body ...)")                                    \
    EXPRESSION(LET_STAR_VALUES, "let*-values", expand_let_star_values,                             \
               "(let*-values ((parameters init) ...) body ...)")                                   \
    EXPRESSION(DO, "do", expand_do,                                                                \
               "(do ((variable init [step]) ...) (test result ...) command ...)")                  \
    EXPRESSION(IF, "if", expand_if, "(if test consequent [alternative])")                          \
    EXPRESSION(WHEN, "when", expand_when, "(when test expression ...)")                            \
    EXPRESSION(UNLESS, "unless", expand_unless, "(unless test expression ...)")                    \
    EXPRESSION(AND, "and", expand_and, "(and test ...)")                                           \
    EXPRESSION(OR, "or", expand_or, "(or test ...)")                                               \
    EXPRESSION(COND, "cond", expand_cond,                                                          \
               "(cond (test expression ...) ... [(else expression ...)])")                         \
    EXPRESSION(CASE, "case", expand_case,                                                          \
               "(case key ((datum ...) expression ...) ... [(else expression ...)])")              \
    EXPRESSION(LET_SYNTAX, "let-syntax", expand_let_syntax,                                        \
               "(let-syntax ((keyword transformer) ...) body ...)")                                \
    EXPRESSION(LETREC_SYNTAX, "letrec-syntax", expand_letrec_syntax,                               \
               "(letrec-syntax ((keyword transformer) ...) body ...)")                             \
    EXPRESSION(SYNTAX_ERROR, "syntax-error", expand_syntax_error,                                  \
               "(syntax-error message irritant ...)")                                              \
    EXPRESSION(UNPLACED, "%unplaced", expand_unplaced, "(%unplaced expression)")                   \
    REWRITE(DEFINE_RECORD_TYPE, "define-record-type", rewrite_record_type,                         \
            "(define-record-type name (maker field ...) predicate (field getter [setter]) ...)")   \
    REWRITE(COND_EXPAND, "cond-expand", rewrite_cond_expand,                                       \
            "(cond-expand (requirement form ...) ...)")                                            \
    REWRITE(INCLUDE, "include", rewrite_include, "(include \"file\" ...)")                         \
    REWRITE(INCLUDE_CI, "include-ci", rewrite_include_ci, "(include-ci \"file\" ...)")             \
    KEYWORD(DEFINE, "define",                                                                      \
            "(define variable expression) or (define (name parameter ...) body ...)")              \
    KEYWORD(DEFINE_VALUES, "define-values", "(define-values parameters expression)")               \
    KEYWORD(DEFINE_SYNTAX, "define-syntax", "(define-syntax keyword transformer)")                 \
    KEYWORD(SYNTAX_RULES, "syntax-rules",                                                          \
            "(syntax-rules [ellipsis] (literal ...) (pattern template) ...)")                      \
    KEYWORD(ER_TRANSFORMER, "er-macro-transformer",                                                \
            "(er-macro-transformer (lambda (form rename compare) ...))")                           \
    KEYWORD(ELSE, "else", "")                                                                      \
    KEYWORD(ARROW, "=>", "")                                                                       \
    KEYWORD(UNDERSCORE, "_", "")                                                                   \
    KEYWORD(ELLIPSIS, "...", "")                                                                   \
    KEYWORD(UNQUOTE, "unquote", "")                                                                \
    KEYWORD(UNQUOTE_SPLICING, "unquote-splicing", "")

#define NAME_SPECIAL_FORM(name, ...) SPECIAL_##name,
enum special {
    EACH_SPECIAL_FORM(NAME_SPECIAL_FORM, NAME_SPECIAL_FORM, NAME_SPECIAL_FORM)
    SPECIAL_COUNT,
    NOT_SPECIAL = SPECIAL_COUNT,
};

// clang-format on

#endif
