/** Slices of the fields as a row of small images in a page. */
import type { Picture } from "../verification/figures.js";
import { formatNumber } from "./format.js";
import { type Markup, markup } from "./html.js";
import { imageOf, keyOf, rangeOf, SCALE_GRADIENT } from "./raster.js";

export function picture({ caption, quantity, frames }: Picture): Markup {
  const range = quantity ? rangeOf(frames.map(({ slice }) => slice)) : undefined;
  const side = frames.length > 3 ? 200 : 340;
  const images = frames.map(({ label, slice }) => {
    const zoom = side / Math.max(slice.width, slice.height);
    const [width, height] = [slice.width, slice.height].map((pixels) => Math.max(24, Math.round(pixels * zoom)));
    return markup`<div><img alt="${label || caption}" style="width:${width}px;aspect-ratio:${width}/${height}"
src="${imageOf(slice, range)}"><small>${label}</small></div>`;
  });
  const scale =
    range &&
    markup`${quantity}: ${formatNumber(range[0], 3)}<span class="scale" style="background:${SCALE_GRADIENT}"></span>${formatNumber(range[1], 3)} `;
  const first = frames.at(0)?.slice;
  return markup`<figure><div class="frames">${images}</div><figcaption>${caption} (${first?.plane}).<br>${scale}${first && keyOf(first, !range)}</figcaption></figure>`;
}
