#include "formats/emit/decoder_code.h"

void print_decoder(Code *code, EncodingId encoding)
{
    code_print(code, "vec4 @_decode(vec4 stored)\n{\n");
    switch (encoding) {
    case ENCODING_SRGB:
        code_print(code,
                   "    vec3 curve = pow(abs(stored.rgb + 0.055) / 1.055, vec3(2.4, 2.4, 2.4));\n"
                   "    vec3 on_curve = step(vec3(0.04045, 0.04045, 0.04045), stored.rgb);\n"
                   "    return vec4(mix(stored.rgb / 12.92, curve, on_curve), stored.a);\n");
        break;
    case ENCODING_RGBD:
        code_print(code,
                   "    return vec4(pow(abs(stored.rgb), vec3(2.2, 2.2, 2.2)) / stored.a, 1.0);\n");
        break;
    case ENCODING_GAMMA:
        code_print(code, "    return vec4(pow(abs(stored.rgb), vec3(2.2, 2.2, 2.2)), stored.a);\n");
        break;
    case ENCODING_LINEAR:
        break;
    }
    code_print(code, "}\n");
}
