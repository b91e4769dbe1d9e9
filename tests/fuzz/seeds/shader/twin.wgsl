// In the manner of a WebGPU engine. twin.glsl is the same function.
@group(0) @binding(0) var lut: texture_2d<f32>;
@group(0) @binding(1) var lut_sampler: sampler;

struct Lighting { color: vec3<f32>, perceptual_roughness: f32, NdotV: f32, }

const COUNT = 3;
const WEIGHTS = array<f32, COUNT>(0.5, 0.3, 0.15);
const SLOPE: vec4f = vec4(-0.9, -0.03, -0.5, 0.02);

fn squared(x: f32) -> f32 { return x * x; }

fn scale_and_bias(input: Lighting) -> vec2<f32> {
    let r = input.perceptual_roughness * SLOPE + vec4<f32>(1, 0.05, 1.02, -0.03);
    var edge: f32;
    var power = 1.0 - input.NdotV;
    for (var i = 0u; i < u32(COUNT); i++) {
        power = squared(power);
        edge += WEIGHTS[i] * power;
    }
    var terms = vec2f(-1.03, 1.03f) * edge * r.x + r.zw;
    if edge > 0.4 {
        terms.x *= 0.97;
    } else if (r.x < 0.3) {
        return terms * mat2x2f(0.95, 0.01, 0.02, 0.9);
    } else {
        terms[1] += fma(0.01, inverseSqrt(r.z), -0.005);
    }
    return select(terms, saturate(terms) * 0.99, terms < vec2(0.6, 0.1));
}

@fragment
fn fragment(@location(0) uv: vec2<f32>) -> @location(0) vec4<f32> {
    let terms = scale_and_bias(Lighting(vec3(1.0), uv.y, uv.x));
    return vec4(terms, textureSample(lut, lut_sampler, uv).xy);
}
