/** Draws figures with the gnuplot on PATH, or where that is missing or fails, with gnuplot compiled to WebAssembly. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import type { Figure } from "../verification/study.js";
import { makeFolder, writeAtomically } from "../workbench/formats/files.js";
import { gnuplotFiles } from "./gnuplot-script.js";
import { type Markup, markup } from "./html.js";

type Embedded = { render(script: string, options: { data: Record<string, string> }): { svg: string | null } };

const EMBEDDED_PACKAGE = "gnuplot-wasm";

function drawWithInstalled(script: string, folder: string): string | undefined {
  const input = script.replace(/^set output .*\n/m, "");
  const { status, stdout } = spawnSync("gnuplot", ["--default-settings"], {
    cwd: folder,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return status === 0 && stdout.includes("</svg>") ? stdout : undefined;
}

async function drawWithEmbedded(script: string, data: Record<string, string>): Promise<string> {
  const status = process.exitCode;
  const gnuplot: Embedded = await (await import(EMBEDDED_PACKAGE)).default();
  // It returns the file of this name, and sets the exit status of the whole process.
  const { svg } = gnuplot.render(script.replace(/^set output .*$/m, "set output 'plot.svg'"), { data });
  process.exitCode = status;
  if (!svg) throw new Error("gnuplot drew nothing");
  return svg;
}

export const fileStem = (name: string): string => name.replace(/[^\p{L}\p{N}_-]+/gu, "-").slice(0, 150);

/**
 * Leaves the figure's data, script and picture in `out`/figures, and returns it for a page. With a `title` it is drawn
 * for a third of the page's width, and has that in place of its caption.
 */
export async function plot(figure: Figure, out: string, prefix = "", title?: Markup): Promise<Markup> {
  const stem = fileStem(`${prefix}${figure.name}`);
  const files = gnuplotFiles(figure, stem, title !== undefined);
  if (!files) return markup`<figure><figcaption>${figure.caption} (There are no values to draw.)</figcaption></figure>`;
  const folder = join(out, "figures");
  makeFolder(folder);
  writeAtomically(join(folder, `${stem}.dat`), files.data);
  writeAtomically(join(folder, `${stem}.gp`), files.script);
  const drawn =
    drawWithInstalled(files.script, folder) ?? (await drawWithEmbedded(files.script, { [`${stem}.dat`]: files.data }));
  // gnuplot leaves ">" as it is, which XML forbids after "]]".
  const svg = drawn.replaceAll("]]>", "]]&gt;");
  writeAtomically(join(folder, `${stem}.svg`), svg);
  const links = markup` <span class="files"><a href="figures/${stem}.svg">SVG</a> <a href="figures/${stem}.dat">data</a></span>`;
  return markup`<figure><img alt="${figure.y.label} against ${figure.x.label}" src="data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}">
<figcaption>${title ?? [figure.caption, links]}</figcaption></figure>`;
}

export async function plotAll(figures: readonly Figure[], out: string, prefix = ""): Promise<Markup> {
  const drawn: Markup[] = [];
  for (const figure of figures) drawn.push(await plot(figure, out, prefix));
  return markup`<div class="figures">${drawn}</div>`;
}
