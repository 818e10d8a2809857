#include "edd/eddl_reader/evaluate.h"

#include <math.h>

/* As in C, a quotient of whole numbers is whole. */
typedef struct number {
    double value;
    bool is_real;
} number;

static bool fits_bits(double value) { return fabs(value) < 0x1p63 && value == floor(value); }

static bool combine_bits(const char *joiner, double left, double right, double *result)
{
    if (!fits_bits(left) || !fits_bits(right) || (*joiner == '%' && right == 0))
        return false;
    const int64_t a = (int64_t)left;
    const int64_t b = (int64_t)right;
    if (*joiner == '<' || *joiner == '>') {
        if (b < 0 || b > 63)
            return false;
        *result = floor(ldexp(left, (int)(*joiner == '<' ? b : -b)));
    } else {
        *result = (double)(*joiner == '&'   ? a & b
                           : *joiner == '|' ? a | b
                           : *joiner == '^' ? a ^ b
                                            : a % b);
    }
    return true;
}

static bool holds(const char *joiner, double a, double b)
{
    if (*joiner == '&')
        return a != 0 && b != 0;
    if (*joiner == '|')
        return a != 0 || b != 0;
    if (*joiner == '!')
        return a != b;
    return (*joiner == '<' && a < b) || (*joiner == '>' && a > b) || (joiner[1] == '=' && a == b);
}

static bool combine(const char *joiner, number *left, number right)
{
    const double a = left->value;
    const double b = right.value;
    if (!pfb_eddl_among(joiner, "+ - * /")) {
        left->is_real = false;
        if (pfb_eddl_among(joiner, "& | ^ % << >>"))
            return combine_bits(joiner, a, b, &left->value);
        left->value = holds(joiner, a, b);
        return true;
    }
    if (*joiner == '/' && b == 0)
        return false;
    left->is_real = left->is_real || right.is_real;
    left->value = *joiner == '+' ? a + b : *joiner == '-' ? a - b : *joiner == '*' ? a * b : a / b;
    if (!left->is_real)
        left->value = trunc(left->value);
    return isfinite(left->value);
}

static bool work_out(const pfb_eddl_node *node, const pfb_eddl_values *values, number *result)
{
    switch (node->kind) {
    case PFB_EDDL_NUMBER:
        *result =
            (number){node->number, strpbrk(node->text, ".eE") && !strpbrk(node->text, "xXTF'")};
        return true;
    case PFB_EDDL_REFERENCE:
        if (!values || !values->read(values->context, node, &result->value))
            return false;
        result->is_real = result->value != floor(result->value);
        return true;
    case PFB_EDDL_UNARY:
        if (!work_out(node->first, values, result))
            return false;
        if (*node->text == '-')
            result->value = -result->value;
        if (*node->text == '!')
            *result = (number){result->value == 0, false};
        return *node->text != '~' || combine_bits("^", result->value, -1, &result->value);
    case PFB_EDDL_CHAIN:
        if (!work_out(node->first, values, result))
            return false;
        for (const pfb_eddl_node *operand = node->first->next; operand; operand = operand->next) {
            number right = {0};
            if (!work_out(operand, values, &right) || !combine(operand->joiner, result, right))
                return false;
        }
        return true;
    default:
        return false;
    }
}

bool pfb_eddl_evaluate(const pfb_eddl_node *expression, const pfb_eddl_values *values,
                       double *value)
{
    number result = {0};
    const bool has_value = work_out(expression, values, &result);
    *value = result.value;
    return has_value;
}

/* The branch is NULL if none holds. */
static bool choose(const pfb_eddl_node *conditional, const pfb_eddl_values *values,
                   const pfb_eddl_node **branch)
{
    double selector = 0;
    if (!pfb_eddl_evaluate(conditional->first, values, &selector))
        return false;
    const pfb_eddl_node *choice = conditional->first->next;
    if (conditional->kind == PFB_EDDL_IF) {
        *branch = selector != 0 ? choice : choice->next;
        return true;
    }
    for (; choice; choice = choice->next) {
        double value = 0;
        const bool is_default = choice->first == choice->last;
        if (!is_default && !pfb_eddl_evaluate(choice->first, values, &value))
            return false;
        if (is_default || value == selector)
            *branch = choice->last;
        if (!is_default && value == selector)
            break;
    }
    return true;
}

bool pfb_eddl_each_chosen(const pfb_eddl_node *node, const pfb_eddl_values *values,
                          pfb_eddl_visitor *visit, void *context)
{
    PFB_EDDL_EACH (child, node) {
        const pfb_eddl_node *branch = NULL;
        if (!pfb_eddl_is_conditional(child))
            visit(context, child);
        else if (!choose(child, values, &branch) ||
                 !pfb_eddl_each_chosen(branch, values, visit, context))
            return false;
    }
    return true;
}
