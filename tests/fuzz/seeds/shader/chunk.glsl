// In the manner of a web engine's chunk: spaces everywhere, qualifiers, and its own saturate.
#define PI 3.141592653589793
#ifndef saturate
#define saturate( a ) clamp( a, 0.0, 1.0 )
#endif
#define QUALITY 2

uniform samplerCube envMap;

float pow2( const in float x ) { return x*x; }
vec3 pow2( const in vec3 x ) { return x*x; }

vec3 radiance( const in vec3 direction ) { return textureLod( envMap, direction, 2.0 ).rgb; }

vec2 environmentTerms( const in vec3 normal, const in vec3 viewDir, const in mediump float roughness ) {

	float dotNV = saturate( dot( normal, viewDir ) );
	const vec4 c0 = vec4( - 0.95, - 0.02, - 0.55, 0.03 ), c1 = vec4( 1, 0.04, 1.02, - 0.03 );
	vec4 r = roughness * c0 + c1;

	#if defined( QUALITY ) && QUALITY < 2
		float edge = 0.0;
	#elif QUALITY == 2
		float edge = min( pow2( r.xyz ).s, exp2( - 9. * dotNV ) ) * r.r + r.g;
	#else
		#error "There's no such quality"
	#endif

	vec2 terms;
	terms.yx = vec2( edge, - edge ) * 1.03 + r.wz;
	terms.x += .02 * sin( PI * dotNV ) * step( 0.3, roughness );
	return terms;

}
