/** Slices of the fields as images in a page. */
import { encode } from "fast-png";
import type { Picture } from "../verification/study.js";
import type { Slice } from "../workbench/run/slice.js";
import { formatNumber } from "./format.js";
import { type Markup, markup } from "./html.js";

type Colour = readonly number[];

/** Five stops of the viridis scale. */
const SCALE: readonly Colour[] = [
  [68, 1, 84],
  [59, 82, 139],
  [33, 145, 140],
  [94, 201, 98],
  [253, 231, 37],
];
const [SOLID, OPEN, DENSE, LIQUID]: Colour[] = [
  [150, 150, 150],
  [255, 255, 255],
  [125, 70, 15],
  [10, 90, 200],
];

const mix = (a: Colour, b: Colour, share: number): Colour => a.map((part, k) => part + (b[k] - part) * share);
const unit = (value: number): number => Math.min(1, Math.max(0, value || 0));

function onScale(position: number): Colour {
  const stop = Math.min(SCALE.length - 2, Math.floor(position * (SCALE.length - 1)));
  return mix(SCALE[stop], SCALE[stop + 1], position * (SCALE.length - 1) - stop);
}

function image(
  { width, height, values, porosity, fill }: Slice,
  shade: ((value: number) => Colour) | undefined,
): string {
  const data = new Uint8Array(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const dry = mix(DENSE, OPEN, porosity[pixel]);
    // Liquid in a medium is translucent, so that the structure shows through it.
    const wet = shade ? shade(values[pixel]) : mix(dry, LIQUID, porosity[pixel] < 1 ? 0.65 : 0.9);
    const row = height - 1 - Math.floor(pixel / width);
    data.set(porosity[pixel] === 0 ? SOLID : mix(dry, wet, unit(fill[pixel])), 3 * (row * width + (pixel % width)));
  }
  return Buffer.from(encode({ width, height, data, channels: 3 })).toString("base64");
}

export function picture({ caption, quantity, frames }: Picture): Markup {
  const shown = frames.flatMap(({ slice }) =>
    [...slice.values].filter((value, k) => slice.fill[k] > 0 && Number.isFinite(value)),
  );
  const [least, most] = [Math.min, Math.max].map((pick) => shown.reduce((a, b) => pick(a, b), shown[0] ?? 0));
  // A field that is uniform but for round-off is shown from 0, and not as noise.
  const [low, high] = most - least > 1e-6 * Math.abs(most) ? [least, most] : [Math.min(0, least), Math.max(0, most)];
  const shade = quantity ? (value: number): Colour => onScale(unit((value - low) / (high - low))) : undefined;
  const side = frames.length > 3 ? 200 : 340;
  const images = frames.map(({ label, slice }) => {
    const zoom = side / Math.max(slice.width, slice.height);
    const [width, height] = [slice.width, slice.height].map((pixels) => Math.max(24, Math.round(pixels * zoom)));
    return markup`<div><img alt="${label || caption}" style="width:${width}px;aspect-ratio:${width}/${height}"
src="data:image/png;base64,${image(slice, shade)}"><small>${label}</small></div>`;
  });
  const gradient = SCALE.map((colour) => `rgb(${colour})`).join();
  const hasMedium = frames.some(({ slice }) => slice.porosity.some((porosity) => porosity > 0 && porosity < 1));
  const legend = quantity
    ? markup`${quantity}: ${formatNumber(low, 3)}<span class="scale" style="background:linear-gradient(90deg,${gradient})"></span>${formatNumber(high, 3)}`
    : `Liquid is blue${hasMedium ? "; a medium is brown, darker where it is denser" : ""}.`;
  const solids = frames.some(({ slice }) => slice.porosity.includes(0)) && "; solid is grey";
  return markup`<figure><div class="frames">${images}</div><figcaption>${caption} (${frames[0]?.slice.plane}${solids}).<br>${legend}</figcaption></figure>`;
}
