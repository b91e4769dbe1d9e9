#include "skies.h"

static const int HEIGHTS[] = {1, 2, 7, 64};

static FaceSize size_of(const Projection *projection, int height)
{
    int aspect = projection->quarter_turns_across / projection->quarter_turns_down;
    return (FaceSize){aspect * height, height};
}

static void for_each_projection(void (*check)(const Projection *projection, FaceSize size))
{
    for (size_t row = 0; row < PROJECTIONS.count; row++) {
        const Projection *projection = catalog_row(&PROJECTIONS, row);
        for (size_t i = 0; i < COUNT_OF(HEIGHTS); i++) {
            // An octahedral map of 2 x 2 has all its texels' centres on the equator.
            if (HEIGHTS[i] > 2 * projection->border) {
                check(projection, size_of(projection, HEIGHTS[i]));
            }
        }
    }
}

static int count_texels(const Projection *projection, FaceSize size)
{
    return projection->face_count * size.width * size.height;
}

static Texel texel_number(FaceSize size, int i)
{
    return (Texel){i / (size.width * size.height), i % size.width, i / size.width % size.height};
}

// Criterion's assertions are slow, so each check keeps its worst error and asserts once.
static void check_round_trip(const Projection *projection, FaceSize size)
{
    double worst = 0;
    int wrong_texels = 0;
    for (int i = 0; i < count_texels(projection, size); i++) {
        Texel texel = texel_number(size, i);
        FacePoint point = {texel.face, texel.x + 0.3f, texel.y + 0.9f};
        Vec3 direction = projection->direction(size, point);
        FacePoint back = projection->locate(size, vec3_scale(direction, 30));
        worst = fmax(worst, fabs(vec3_dot(direction, direction) - 1));
        worst = fmax(worst, hypot(back.x - point.x, back.y - point.y) / size.width);
        Texel found = projection_texel_at(projection, size, direction);
        wrong_texels += found.face != texel.face || found.x != texel.x || found.y != texel.y;
    }
    ASSERT_NEAR(worst, 0, 1e-6);
    cr_assert_eq(wrong_texels, 0, "%s", projection->entry.name);
}

Test(projection, a_point_is_found_from_its_direction)
{
    for_each_projection(check_round_trip);
}

// The second integral, of y^2, would notice solid angles that belong to other texels.
static void check_solid_angles(const Projection *projection, FaceSize size)
{
    double sum = 0;
    double moment = 0;
    for (int i = 0; i < count_texels(projection, size); i++) {
        Texel texel = texel_number(size, i);
        double solid_angle =
            projection->solid_angle(size, projection->uniform_rows ? 0 : texel.x, texel.y);
        Vec3 direction = projection->direction(size, texel_centre(texel));
        sum += solid_angle;
        moment += solid_angle * direction.y * direction.y;
    }
    ASSERT_NEAR(sum, 4 * M_PI, 1e-6);
    ASSERT_NEAR(moment, 4 * M_PI / 3, 10.0 / (size.height * size.height));
}

Test(projection, solid_angles_sum_to_the_sphere)
{
    for_each_projection(check_solid_angles);
}

static void check_terms(const Projection *projection, FaceSize size)
{
    double worst = 0;
    for (int i = 0; projection->column_term && i < count_texels(projection, size); i++) {
        Texel texel = texel_number(size, i);
        Vec3 along = separable_direction(projection->column_term(size, texel.face, 2 * texel.x + 1),
                                         projection->row_term(size, texel.face, 2 * texel.y + 1));
        along = projection->terms_are_unit ? along : vec3_normalize(along);
        worst = fmax(worst, vec3_distance(along, projection->direction(size, texel_centre(texel))));
    }
    ASSERT_NEAR(worst, 0, 1e-6);
}

Test(projection, the_separable_terms_give_the_same_directions)
{
    for_each_projection(check_terms);
}

// At the texels' corners, so on every seam and pole too.
static void check_sampling(const Projection *projection, FaceSize size)
{
    Image faces[CUBE_FACES];
    for (int face = 0; face < projection->face_count; face++) {
        faces[face] = sky_flat(size.width, size.height, 0);
    }
    for (int i = 0; i < count_texels(projection, size); i++) {
        Texel texel = texel_number(size, i);
        sky_paint(&faces[texel.face], texel.x, texel.y,
                  ramp_radiance(projection->direction(size, texel_centre(texel))));
    }
    double worst = 0;
    for (int i = 0; i < count_texels(projection, size); i++) {
        Texel texel = texel_number(size, i);
        Vec3 direction = projection->direction(size, (FacePoint){texel.face, texel.x, texel.y});
        float rgb[3];
        projection_sample(projection, faces, direction, rgb);
        worst =
            fmax(worst, vec3_distance((Vec3){rgb[0], rgb[1], rgb[2]}, ramp_radiance(direction)));
    }
    ASSERT_NEAR(worst, 0, 1.2 / size.height);
    ASSERT_NEAR(projection_energy(projection, faces), 2 * 4 * M_PI,
                projection->has_crease ? 4.0 / (size.height * size.height) : 1e-5);
}

Test(projection, a_ramp_is_sampled_across_the_seams)
{
    for_each_projection(check_sampling);
}

// Against the tests' own geometry of each picture.
static void check_cells(const Projection *projection, FaceSize size)
{
    Image picture = {projection->columns * size.width, projection->rows * size.height, 3, NULL};
    FaceSize found;
    bool fits = projection_face_size(projection, picture.width, picture.height, &found);
    cr_assert_eq(fits, projection->columns > 0);
    if (!fits) {
        return;
    }
    cr_assert(found.width == size.width && found.height == size.height);
    cr_assert_not(projection_face_size(projection, picture.width + 4, picture.height, &found));
    for (int face = 0; projection->column_term && face < projection->face_count; face++) {
        FaceCell cell = projection->cells[face];
        if (projection->columns * projection->rows == CUBE_FACES) { // A strip.
            cr_assert(cell.column + cell.row == face && !cell.flip_x && !cell.flip_y);
            continue;
        }
        int x = cell.column * size.width + (cell.flip_x ? size.width - 1 : 0);
        int y = cell.row * size.height + (cell.flip_y ? size.height - 1 : 0);
        SkyPixel pixel = sky_pixel(&picture, x, y);
        Vec3 expected = {pixel.direction[0], pixel.direction[1], pixel.direction[2]};
        Vec3 direction = projection->direction(size, texel_centre((Texel){face, 0, 0}));
        ASSERT_NEAR(vec3_distance(direction, expected), 0, 1e-6);
    }
}

Test(projection, faces_lie_in_their_cells)
{
    for_each_projection(check_cells);
}
