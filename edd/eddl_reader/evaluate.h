/* Works out expressions and conditionals, as a host would. */
#ifndef PFB_EDD_EDDL_EVALUATE_H
#define PFB_EDD_EDDL_EVALUATE_H

#include "edd/eddl_reader/tree.h"

typedef struct pfb_eddl_values {
    /* False if the reference has no value. */
    bool (*read)(void *context, const pfb_eddl_node *reference, double *value);
    void *context;
} pfb_eddl_values;

/* False if it has no numeric value. With NULL for `values`, only a constant has one. */
bool pfb_eddl_evaluate(const pfb_eddl_node *expression, const pfb_eddl_values *values,
                       double *value);

/* Visits a node's children, and in place of a conditional those of the branch that holds. False if
 * a condition could not be worked out. */
bool pfb_eddl_each_chosen(const pfb_eddl_node *node, const pfb_eddl_values *values,
                          pfb_eddl_visitor *visit, void *context);

#endif
