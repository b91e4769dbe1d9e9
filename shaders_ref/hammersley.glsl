// The Hammersley set: point i of n is (i / n, the base-2 radical inverse of i).

// Mirrors the binary digits of i about the point: 6 = 110 gives 0.011 = 3 / 8.
// GLSL 4.00 and ES 3.10 have bitfieldReverse for this.
float radical_inverse(uint i)
{
    // Swap neighbouring groups of 16, 8, 4, 2 and 1 bits. Each mask picks the lower of every pair.
    uint mask = 0xffffffffu;
    for (uint group = 16u; group > 0u; group >>= 1u) {
        mask ^= mask << group;
        i = ((i & mask) << group) | ((i >> group) & mask);
    }
    // A float holds 24 bits. Dropping the rest keeps the result from rounding up to 1.
    return float(i >> 8u) / 16777216.0;
}

vec2 hammersley(uint i, uint count)
{
    return vec2(float(i) / float(count), radical_inverse(i));
}
