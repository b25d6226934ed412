/** Slices, or the pages of a TIFF, as one volume. A value must mean the same in all of them. */
import { InputError } from "../../../solver/errors.js";
import { type Page, type Volume, withNotices } from "./volume.js";

const PAGES_EXAMINED = 16;

export const isGrey = (colour: number): boolean => colour === (colour & 255) * 0x010101;

/** A page that differs from most in some respect, and one of those. */
function oddOne(pages: readonly Page[], respect: (page: Page) => unknown): [odd: Page, usual: Page] | undefined {
  const counts = new Map<unknown, number>();
  for (const page of pages) counts.set(respect(page), (counts.get(respect(page)) ?? 0) + 1);
  const usual = pages.reduce((best, page) =>
    (counts.get(respect(page)) ?? 0) > (counts.get(respect(best)) ?? 0) ? page : best,
  );
  const odd = pages.find((page) => respect(page) !== respect(usual));
  return odd && [odd, usual];
}

const mapped = (page: Page, value: (stored: number) => number): Page => ({
  ...page,
  plane: () => Float32Array.from(page.plane(0), value),
});

/** Unused entries at the end are black. */
function isInOrder(palette: readonly number[]): boolean {
  const used = palette.slice(0, palette.findLastIndex(Boolean) + 1);
  return [1, -1].some((sign) => used.every((colour, k) => k === 0 || sign * (colour - used[k - 1]) >= 0));
}

/** Where the palettes disagree, or shuffle their greys, indices mean nothing. The greys still do. */
function withOnePalette(pages: readonly Page[]): readonly Page[] {
  const fullest = pages.reduce((best, page) =>
    (page.palette?.length ?? 0) > (best.palette?.length ?? 0) ? page : best,
  );
  const odd =
    fullest.palette && pages.find(({ palette }) => !palette?.every((colour, k) => colour === fullest.palette?.[k]));
  if (!odd && isInOrder(fullest.palette ?? [])) return pages;
  if (pages.every(({ palette = [] }) => palette.every(isGrey))) {
    return pages.map((page) => {
      const { palette } = page;
      return palette
        ? { ...mapped(page, (index) => palette[index] & 255), depth: "8-bit", white: 255, palette: undefined }
        : page;
    });
  }
  if (!odd) return pages;
  throw new InputError(
    `${odd.name}: its palette differs from that of ${fullest.name}, so one label may stand for different colours. Save the slices as greyscale, or with one palette.`,
  );
}

function brightest(pages: readonly Page[]): number {
  let most = 0;
  for (let k = 0; k < pages.length; k += Math.ceil(pages.length / PAGES_EXAMINED)) {
    const values = pages[k].plane(0);
    for (let n = 0; n < values.length; n++) most = Math.max(most, values[n]);
  }
  return most;
}

/** Writers save a slice of black and white with fewer bits. Its white is that of the others, if those reach theirs. */
function withOneDepth(pages: readonly Page[]): [readonly Page[], string?] {
  const [odd, usual] = oddOne(pages, ({ depth }) => depth) ?? [];
  if (!odd || !usual) return [pages];
  const white = pages.reduce((most, page) => Math.max(most, page.white ?? Number.NaN), 0);
  const difference = `${odd.name} is ${odd.depth}, and ${usual.name} is ${usual.depth}`;
  const most = Number.isNaN(white) ? Number.NaN : brightest(pages.filter((page) => page.white === white));
  if (pages[0].palette || (most > 0 && pages.every((page) => most <= (page.white ?? 0))))
    return [pages, `${difference}. Their values are taken as stored.`];
  if (most !== white)
    throw new InputError(`${difference}, so their values are on different scales. Save all slices at one depth.`);
  const scaled = (page: Page): Page =>
    page.white === white ? page : mapped(page, (value) => (value * white) / (page.white ?? 1));
  return [pages.map(scaled), `${difference}. All slices are put on the scale 0 to ${white}.`];
}

export function stackOf(given: readonly Page[]): Volume {
  const [odd, usual] = oddOne(given, ({ shape }) => `${shape}`) ?? [given.find(({ shape }) => shape[2] > 1), given[0]];
  const [nx, ny] = usual.shape;
  if (odd) {
    throw new InputError(
      `${odd.name}: it is ${odd.shape.join(" × ")}, where a slice of ${nx} × ${ny} × 1 is needed. Move it out of the stack.`,
    );
  }
  const [inverted, upright] = oddOne(given, ({ zeroIsWhite = false }) => zeroIsWhite) ?? [];
  if (inverted) {
    throw new InputError(
      `${inverted.name}: 0 is ${inverted.zeroIsWhite ? "white" : "black"} in it, unlike in ${upright?.name} (PhotometricInterpretation). Save all slices in one way.`,
    );
  }
  const [pages, notice] = withOneDepth(withOnePalette(given));
  const { spacing, unit, notices, palette, zeroIsWhite } = pages[0];
  return withNotices(
    { shape: [nx, ny, pages.length], plane: (z: number) => pages[z].plane(0), spacing, unit, notices },
    notice,
    palette && "It has a palette. The values are the palette's indices.",
    zeroIsWhite && "The file shows 0 as white. The values are taken as stored.",
  );
}
