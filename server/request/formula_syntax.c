/* Decides what is a formula, before muParser sees it.
 *
 * muParser's language is larger than a formula (it has assignment, lists and strings), it has no
 * bound on depth, and its errors would point into the text it was given, not the text the user
 * wrote. So this grammar comes first, and muParser gets only what passed, with every sign and its
 * operand in brackets:
 *
 *     choice     = comparison ["?" choice ":" choice]
 *     comparison = sum [("<" | "<=" | ">" | ">=") sum]
 *     sum        = signed {("+" | "-" | "*" | "/") signed}        muParser ranks these four
 *     signed     = {"+" | "-"} operand ["^" signed]               -x^2 is -(x^2)
 *     operand    = number | "x" | "pi" | "e" | "(" choice ")" | call
 *     call       = function "(" choice ["," choice] ")"
 */
#include "request/formula_syntax.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "request/names.h"
#include "util/json_write.h"
#include "util/number.h"
#include "util/utf8.h"

/* Every other token's kind is its ASCII character. */
enum { END = 0, NUMBER = 256, NAME, COMPARISON };

static const char NO_ASSIGNMENT[] =
    "A formula assigns nothing: give only what stands right of the equals sign";

typedef struct formula_parser {
    const char *text, *at, *end;
    int kind;          /* of the current token */
    const char *start; /* of the current token, in the user's text */
    size_t spelling;   /* where it begins in `canonical`, whose last token it is */
    double value;      /* of a NUMBER */
    int depth;
    byte_buffer *canonical, *program;
    formula_error *error;
} formula_parser;

__attribute__((format(printf, 3, 4))) static bool fail(formula_parser *parser, const char *where,
                                                       const char *format, ...) {
    parser->error->position = 1;
    for (const char *at = parser->text; at < where; parser->error->position++)
        utf8_next(&at, parser->end);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(parser->error->message, sizeof parser->error->message, format, arguments);
    va_end(arguments);
    return false;
}

/* ---- Tokens ---- */

/* The ASCII character that a typeset one stands for. */
static uint32_t plain(uint32_t c) {
    if (c == 0x2212 || (c >= 0x2010 && c <= 0x2014) || c == 0xFF0D)
        return '-';
    if (c == 0xD7 || c == 0xB7 || c == 0x22C5 || c == 0x2217)
        return '*';
    if (c == 0xF7 || c == 0x2215)
        return '/';
    if (c == '\t' || c == '\n' || c == '\r' || c == 0xA0 || (c >= 0x2000 && c <= 0x200B) ||
        c == 0x202F || c == 0x3000 || c == 0xFEFF)
        return ' ';
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool is_digit(uint32_t c) {
    return c >= '0' && c <= '9';
}

static bool is_letter(uint32_t c) {
    return (c >= 'a' && c <= 'z') || c == '_';
}

static uint32_t peek(const formula_parser *parser, int ahead) {
    const char *at = parser->at;
    uint32_t c = END;
    for (int i = 0; i <= ahead; i++)
        c = at < parser->end ? plain(utf8_next(&at, parser->end)) : END;
    return c;
}

/* Moves one character into the canonical spelling. */
static void take(formula_parser *parser) {
    char c = (char)plain(utf8_next(&parser->at, parser->end));
    if (parser->canonical->size <= FORMULA_MAX_LENGTH)
        buffer_append(parser->canonical, &c, 1);
}

static void respell(formula_parser *parser, int characters, int kind, const char *spelling) {
    while (characters-- > 0)
        utf8_next(&parser->at, parser->end);
    buffer_append_text(parser->canonical, spelling);
    parser->kind = kind;
}

static void take_digits(formula_parser *parser) {
    while (is_digit(peek(parser, 0)))
        take(parser);
}

static void take_number(formula_parser *parser) {
    parser->kind = NUMBER;
    take_digits(parser);
    if (peek(parser, 0) == '.')
        take(parser);
    take_digits(parser);
    bool has_sign = peek(parser, 1) == '-' || peek(parser, 1) == '+';
    if (peek(parser, 0) == 'e' && is_digit(peek(parser, 1 + has_sign))) {
        take(parser);
        take(parser);
        take_digits(parser);
    }
}

static bool refuse_character(formula_parser *parser, uint32_t c) {
    const char *mend = "It takes numbers, x, pi, e, functions such as exp(x), and + - * / ^";
    if (c == '!' || (c == '=' && peek(parser, 1) == '='))
        mend = "Compare with <, <=, > or >=";
    else if (c == '=')
        mend = NO_ASSIGNMENT;
    else if (c == '[' || c == ']' || c == '{' || c == '}')
        mend = "Use round brackets";
    else if (c == '|' || c == '&')
        mend = "Write abs(x) for |x|, and (x > 0)*(x < 1) for two conditions at once";
    else if (c == 0xB2 || c == 0xB3 || (c >= 0x2070 && c <= 0x207B))
        mend = "Write powers with ^, as in x^2";
    else if (c == '.')
        mend = "Write functions and operators with no dot: exp(x), not np.exp(x); ^, not .^";
    else if (c == 0x221A)
        mend = "Write sqrt(x) for a root";
    else if (c == '\\' || c == '$')
        mend = "Write it without LaTeX, as in exp(-x^2/9)";
    else if (c == '%')
        mend = "Write mod(a, b) for a remainder";
    char excerpt[UTF8_EXCERPT_SIZE];
    utf8_next(&parser->at, parser->end);
    return fail(parser, parser->start, "\"%s\" has no place in a formula. %s",
                utf8_excerpt(excerpt, parser->start, (size_t)(parser->at - parser->start)), mend);
}

static bool take_token(formula_parser *parser) {
    uint32_t c = peek(parser, 0);
    if (is_digit(c) || (c == '.' && is_digit(peek(parser, 1)))) {
        take_number(parser);
    } else if (is_letter(c)) {
        parser->kind = NAME;
        while (is_letter(peek(parser, 0)) || is_digit(peek(parser, 0)))
            take(parser);
    } else if (c == 0x3C0) {
        respell(parser, 1, NAME, "pi");
    } else if (c == '*' && peek(parser, 1) == '*') {
        respell(parser, 2, '^', "^");
    } else if (c == 0x2264 || c == 0x2265) {
        respell(parser, 1, COMPARISON, c == 0x2264 ? "<=" : ">=");
    } else if (c == '<' || c == '>') {
        parser->kind = COMPARISON;
        take(parser);
        if (peek(parser, 0) == '=')
            take(parser);
    } else if (c == END) {
        respell(parser, 0, END, "");
    } else if (c < 0x80 && strchr("+-*/^(),?:", (int)c)) {
        parser->kind = (int)c;
        take(parser);
    } else {
        return refuse_character(parser, c);
    }
    return true;
}

static const char *token_text(const formula_parser *parser) {
    return parser->canonical->data + parser->spelling;
}

static bool advance(formula_parser *parser) {
    const char *before = parser->at;
    while (peek(parser, 0) == ' ')
        utf8_next(&parser->at, parser->end);
    if (parser->at > before && parser->canonical->size && parser->at < parser->end)
        buffer_append_text(parser->canonical, " ");
    parser->start = parser->at;
    parser->spelling = parser->canonical->size;
    if (!take_token(parser) || parser->canonical->failed)
        return false;
    if (parser->canonical->size > FORMULA_MAX_LENGTH)
        return fail(parser, parser->start,
                    "the formula passes its limit of %d characters. Send the wave as samples",
                    FORMULA_MAX_LENGTH);
    if (parser->kind == NUMBER &&
        (!number_read(token_text(parser), strchr(token_text(parser), '\0'), &parser->value) ||
         isinf(parser->value)))
        return fail(parser, parser->start, "this number is too large. Keep it within 1.8e308");
    return true;
}

/* Passes the current token on to muParser as it is. */
static bool pass(formula_parser *parser) {
    buffer_append_text(parser->program, token_text(parser));
    return advance(parser);
}

/* ---- The grammar ---- */

/* NOLINTBEGIN(misc-no-recursion): bounded by FORMULA_MAX_DEPTH */

static bool parse_choice(formula_parser *parser);

static bool descend(formula_parser *parser, bool (*parse)(formula_parser *)) {
    if (++parser->depth > FORMULA_MAX_DEPTH)
        return fail(parser, parser->start,
                    "the formula is nested more than %d deep, its limit. Write it more flatly",
                    FORMULA_MAX_DEPTH);
    bool parsed = parse(parser);
    parser->depth--;
    return parsed;
}

/* After a whole operand stands something that cannot follow it. `open` is the bracket to close. */
static bool refuse_follower(formula_parser *parser, const char *open) {
    const char *message = "an operator is missing here. Write products with *, as in 2*x";
    if (parser->kind == END)
        return fail(parser, open, "this bracket is never closed. Add a \")\"");
    if (parser->kind == ')')
        message = "this bracket closes nothing. Remove it, or add a \"(\"";
    else if (parser->kind == ',')
        message = "a comma cannot stand here. Write decimals with a point, as in 0.5, and give one "
                  "formula, not a list";
    else if (parser->kind == COMPARISON)
        message = "comparisons cannot be chained. Multiply them, as in (0 < x)*(x < 1)";
    else if (parser->kind == ':')
        message = "this colon has no \"?\". A choice is written x < 0 ? a : b";
    return fail(parser, parser->start, "%s", message);
}

static bool parse_brackets(formula_parser *parser, const formula_function *function) {
    const char *open = parser->start;
    if (!pass(parser) || !descend(parser, parse_choice))
        return false;
    if (function && function->of_two) {
        bool has_second = parser->kind == ',';
        if (has_second && (!pass(parser) || !descend(parser, parse_choice)))
            return false;
        if (parser->kind == (has_second ? ',' : ')'))
            return fail(parser, parser->start, "%s takes two arguments, as in %s(x, 1)",
                        function->name, function->name);
    }
    return parser->kind == ')' ? pass(parser) : refuse_follower(parser, open);
}

static bool refuse_name(formula_parser *parser) {
    const char *names[FORMULA_MAX_FUNCTIONS] = {0};
    for (size_t i = 0; FORMULA_FUNCTIONS[i].name; i++)
        names[i] = FORMULA_FUNCTIONS[i].name;
    char name[UTF8_EXCERPT_SIZE];
    utf8_excerpt(name, parser->start, (size_t)(parser->at - parser->start));
    const char *nearest = names_nearest(names, token_text(parser));
    const char *equals = strpbrk(parser->at, "<>=");
    if (parser->start == parser->text + strspn(parser->text, " ") && equals && *equals == '=')
        return fail(parser, parser->start, "\"%s\" is not known. %s", name, NO_ASSIGNMENT);
    if (peek(parser, 0) == '(' && nearest)
        return fail(parser, parser->start, "there is no function \"%s\". The nearest is \"%s\"",
                    name, nearest);
    if (peek(parser, 0) == '(')
        return fail(parser, parser->start,
                    "there is no function \"%s\". Build it from exp, sin, sech, abs and the like",
                    name);
    return fail(parser, parser->start, "\"%s\" is not known. %s", name,
                peek(parser, 0) == '.'
                    ? "Write functions with no prefix: exp(x), not np.exp(x)"
                    : "The variable is x and the constants are pi and e; write others as numbers");
}

static bool parse_name(formula_parser *parser) {
    const char *name = token_text(parser);
    if (strcmp(name, "x") == 0 || strcmp(name, "pi") == 0 || strcmp(name, "e") == 0)
        return pass(parser);
    const formula_function *function = FORMULA_FUNCTIONS;
    while (function->name && strcmp(function->name, name) != 0)
        function++;
    if (!function->name)
        return refuse_name(parser);
    if (!pass(parser))
        return false;
    if (parser->kind != '(')
        return fail(parser, parser->start, "%s needs its argument in brackets, as in %s(x)%s",
                    function->name, function->name, parser->kind == '^' ? "^2" : "");
    return parse_brackets(parser, function);
}

static bool parse_operand(formula_parser *parser) {
    switch (parser->kind) {
    case NUMBER:
        json_write_number(parser->program, parser->value);
        return advance(parser);
    case NAME:
        return parse_name(parser);
    case '(':
        return parse_brackets(parser, NULL);
    case END:
        return fail(parser, parser->start,
                    "the formula ends too soon. Add a number, x or a function");
    default:
        return fail(parser, parser->start, "a number, x or a function is missing before \"%s\"",
                    token_text(parser));
    }
}

static bool parse_signed(formula_parser *parser) {
    bool negative = false;
    while (parser->kind == '+' || parser->kind == '-') {
        negative ^= parser->kind == '-';
        if (!advance(parser))
            return false;
    }
    buffer_append_text(parser->program, negative ? "(-" : "");
    if (!parse_operand(parser) ||
        (parser->kind == '^' && (!pass(parser) || !descend(parser, parse_signed))))
        return false;
    buffer_append_text(parser->program, negative ? ")" : "");
    return true;
}

static bool parse_sum(formula_parser *parser) {
    while (parse_signed(parser)) {
        if (parser->kind != '+' && parser->kind != '-' && parser->kind != '*' &&
            parser->kind != '/')
            return true;
        if (!pass(parser))
            break;
    }
    return false;
}

static bool parse_choice(formula_parser *parser) {
    if (!parse_sum(parser) || (parser->kind == COMPARISON && (!pass(parser) || !parse_sum(parser))))
        return false;
    if (parser->kind != '?')
        return true;
    const char *mark = parser->start;
    if (!pass(parser) || !descend(parser, parse_choice))
        return false;
    if (parser->kind != ':')
        return fail(parser, mark, "this \"?\" has no colon. A choice is written x < 0 ? a : b");
    return pass(parser) && descend(parser, parse_choice);
}

/* NOLINTEND(misc-no-recursion) */

bool formula_translate(const char *text, byte_buffer *canonical, byte_buffer *program,
                       formula_error *error) {
    formula_parser parser = {.text = text,
                             .at = text,
                             .end = text + strlen(text),
                             .canonical = canonical,
                             .program = program,
                             .error = error};
    *error = (formula_error){0};
    return advance(&parser) && parse_choice(&parser) &&
           (parser.kind == END || refuse_follower(&parser, text)) && !program->failed;
}
