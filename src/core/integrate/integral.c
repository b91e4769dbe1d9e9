#include "core/integrate/integral.h"

Method integral_method(const Integral *integral, const Method *wanted)
{
    if (!integral->own_method) {
        return *wanted;
    }
    Method own = method_exact();
    own.samples = integral->own_samples;
    return own;
}
