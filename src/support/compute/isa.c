#include "support/compute/isa.h"

#include "support/os/processor.h"

static bool always(void)
{
    return true;
}

static const InstructionSet ROWS[ISA_COUNT] = {
    [ISA_SCALAR] = {{"scalar", "plain C, for any processor"}, always},
    [ISA_AVX2] = {{"avx2", "8 lanes, x86-64"}, processor_has_avx2},
    [ISA_AVX512] = {{"avx512", "16 lanes, x86-64"}, processor_has_avx512},
    [ISA_NEON] = {{"neon", "4 lanes, AArch64"}, processor_has_neon},
};

const Catalog INSTRUCTION_SETS = CATALOG_OF("instruction set", ROWS);

Isa isa_best(void)
{
    int best = ISA_COUNT - 1;
    while (!ROWS[best].is_available()) {
        best--;
    }
    return (Isa)best;
}

bool isa_choose(const char *name, Isa *isa, Error *error)
{
    if (names_match(name, "auto")) {
        *isa = isa_best();
        return true;
    }
    const InstructionSet *set = catalog_find(&INSTRUCTION_SETS, name);
    if (!set) {
        return FAIL_INPUT(
            error,
            "unknown instruction set \"%.80s\"; choose from auto, scalar, avx2, avx512, neon",
            name);
    }
    if (!set->is_available()) {
        return FAIL_INPUT(
            error, "this processor, or this build, has no %s; use auto, which gives the same bytes",
            set->entry.name);
    }
    *isa = (Isa)(set - ROWS);
    return true;
}
