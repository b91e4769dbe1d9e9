// The instruction sets that kernels are compiled for, and the choice among them at run time.
#pragma once

#include "support/base/catalog.h"

typedef enum {
    ISA_SCALAR,
    ISA_AVX2,
    ISA_AVX512,
    ISA_NEON,
    ISA_COUNT,
} Isa;

typedef struct {
    Entry entry;
    bool (*is_available)(void);
} InstructionSet;

extern const Catalog INSTRUCTION_SETS; // Indexed by Isa.

Isa isa_best(void);

// Takes an instruction set's name, or "auto". Refuses one that this processor lacks.
bool isa_choose(const char *name, Isa *isa, Error *error);

// A kernel's file defines KERNEL(name), and is compiled once for each instruction set. Its header
// says DECLARE_KERNEL(FunctionType, name), and callers use SELECT_KERNEL(isa, name)(arguments).
#define DECLARE_KERNEL(Type, name) Type name##_scalar, name##_avx2, name##_avx512, name##_neon

#if defined(__x86_64__) && !defined(_MSC_VER)
#define SELECT_KERNEL(isa, name)                                                                   \
    ((isa) == ISA_AVX512 ? name##_avx512 : (isa) == ISA_AVX2 ? name##_avx2 : name##_scalar)
#elif defined(__aarch64__) && !defined(_MSC_VER)
#define SELECT_KERNEL(isa, name) ((isa) == ISA_NEON ? name##_neon : name##_scalar)
#else
#define SELECT_KERNEL(isa, name) ((void)(isa), name##_scalar)
#endif

// Arrays that kernels read or write are padded to a multiple of this many floats.
enum {
    MAX_LANES = 16
};
