#include "inspect/quick_decode.h"

#include "specimen.h"

static void assert_agrees_with_pixel_decode(const DecodedImage *image, TransferId transfer)
{
    Storage storage = storage_of(image);
    QuickDecoder decoder;
    quick_decoder_init(&decoder, &storage, transfer);
    Random random = {transfer};
    for (int i = 0; i < 2000; i++) {
        Pixel stored = {{0}};
        for (int slot = 0; slot < storage.slot_count; slot++) {
            stored.slots[slot] = (float)(1.1 * random_unit(&random));
        }
        Pixel quick = quick_decode(&decoder, stored);
        Pixel exact = pixel_decode(&storage, transfer, stored);
        for (int slot = 0; slot < storage.slot_count; slot++) {
            ASSERT_NEAR(quick.slots[slot], exact.slots[slot], 2e-6);
        }
    }
}

Test(identify, the_tabulated_curves_are_the_true_ones)
{
    DecodedImage rgba = blank_image(1, 1, 4);
    DecodedImage grey_alpha = blank_image(1, 1, 2);
    grey_alpha.info.is_grey = true;
    for (TransferId transfer = 0; transfer < TRANSFER_COUNT; transfer++) {
        assert_agrees_with_pixel_decode(&rgba, transfer);
        assert_agrees_with_pixel_decode(&grey_alpha, transfer);
    }
}
