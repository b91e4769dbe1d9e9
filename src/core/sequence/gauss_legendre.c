#include "core/sequence/gauss_legendre.h"

#include "support/base/portable_math.h"

enum {
    NEWTON_STEPS = 5 // The first guess has two digits, and each step doubles them.
};

typedef struct {
    double value;
    double slope;
} Legendre;

// Bonnet's recurrence.
static Legendre legendre(int degree, double x)
{
    double value = 1;
    double lower = 0;
    for (int n = 1; n <= degree; n++) {
        double next = ((2 * n - 1) * x * value - (n - 1) * lower) / n;
        lower = value;
        value = next;
    }
    return (Legendre){value, degree * (lower - x * value) / (1 - x * x)};
}

GaussRule gauss_legendre(int count)
{
    GaussRule rule = {.count = count};
    for (int i = 0; 2 * i < count; i++) {
        double root = portable_cos(PI * (i + 0.75) / (count + 0.5));
        Legendre at_root = {0};
        for (int step = 0; step < NEWTON_STEPS; step++) {
            at_root = legendre(count, root);
            root -= at_root.value / at_root.slope;
        }
        int mirrored = count - 1 - i;
        rule.nodes[i] = (1 - root) / 2;
        rule.nodes[mirrored] = (1 + root) / 2;
        rule.weights[i] = 1 / ((1 - root * root) * square(at_root.slope));
        rule.weights[mirrored] = rule.weights[i];
    }
    return rule;
}
