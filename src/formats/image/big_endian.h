// Integers as JPEG segments and ICC profiles store them.
#pragma once

#include "support/base/common.h"

static inline uint32_t big_endian_16(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 8 | bytes[1];
}

static inline uint32_t big_endian_32(const uint8_t *bytes)
{
    return big_endian_16(bytes) << 16 | big_endian_16(bytes + 2);
}

static inline double big_endian_signed_32(const uint8_t *bytes)
{
    return big_endian_32(bytes) - (bytes[0] & 0x80 ? 0x1p32 : 0);
}
