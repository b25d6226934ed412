/** Draws figures with the gnuplot on PATH, or where that is missing or fails, with gnuplot compiled to WebAssembly. */
import { execFile } from "node:child_process";
import { join } from "node:path";
import type { Figure } from "../verification/study.js";
import { makeFolder, writeAtomically } from "../workbench/formats/files.js";
import { gnuplotFiles } from "./gnuplot-script.js";
import { type Markup, markup } from "./html.js";

type Embedded = { render(script: string, options: { data: Record<string, string> }): { svg: string | null } };

const EMBEDDED_PACKAGE = "gnuplot-wasm";

/** One gnuplot draws them all, while this process goes on. It gives nothing unless it drew every one. */
function drawWithInstalled(scripts: readonly string[], folder: string): Promise<string[] | undefined> {
  const input = scripts.map((script) => `${script.replace(/^set output .*\n/m, "")}reset\n`).join("");
  return new Promise((resolve) => {
    const child = execFile("gnuplot", ["--default-settings"], { cwd: folder, maxBuffer: 2 ** 28 }, (error, stdout) => {
      const pictures = stdout.match(/<\?xml.*?<\/svg>\n*/gs);
      resolve(!error && pictures?.length === scripts.length ? pictures : undefined);
    });
    child.stdin?.on("error", () => {}).end(input);
  });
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

async function plotEach(figures: readonly Figure[], out: string, prefix: string, title?: Markup): Promise<Markup[]> {
  const folder = join(out, "figures");
  const jobs = figures.flatMap((figure) => {
    const stem = fileStem(`${prefix}${figure.name}`);
    const files = gnuplotFiles(figure, stem, title !== undefined);
    return files ? [{ figure, stem, ...files }] : [];
  });
  if (jobs.length > 0) makeFolder(folder);
  // The page holds its own copy of each picture.
  const write = (name: string, text: string): void => writeAtomically(join(folder, name), text, { isDurable: false });
  for (const { stem, data } of jobs) write(`${stem}.dat`, data);
  // Figures of one name share a data file, so those are left to the embedded gnuplot, which is handed its data.
  const isPlain = jobs.length > 0 && new Set(jobs.map(({ stem }) => stem)).size === jobs.length;
  const drawing = isPlain
    ? drawWithInstalled(
        jobs.map(({ script }) => script),
        folder,
      )
    : undefined;
  for (const { stem, script } of jobs) write(`${stem}.gp`, script);
  const installed = await drawing?.catch(() => undefined);
  const drawn = new Map<Figure, Markup>();
  for (const [k, { figure, stem, script, data }] of jobs.entries()) {
    // gnuplot leaves ">" as it is, which XML forbids after "]]".
    const svg = (installed?.[k] ?? (await drawWithEmbedded(script, { [`${stem}.dat`]: data }))).replaceAll(
      "]]>",
      "]]&gt;",
    );
    write(`${stem}.svg`, svg);
    const links = markup` <span class="files"><a href="figures/${stem}.svg">SVG</a> <a href="figures/${stem}.dat">data</a></span>`;
    drawn.set(
      figure,
      markup`<figure><img alt="${figure.y.label} against ${figure.x.label}" src="data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}">
<figcaption>${title ?? [figure.caption, links]}</figcaption></figure>`,
    );
  }
  return figures.map(
    (figure) =>
      drawn.get(figure) ??
      markup`<figure><figcaption>${figure.caption} (There are no values to draw.)</figcaption></figure>`,
  );
}

/**
 * Leaves the figure's data, script and picture in `out`/figures, and returns it for a page. With a `title` it is drawn
 * for a third of the page's width, and has that in place of its caption.
 */
export async function plot(figure: Figure, out: string, prefix = "", title?: Markup): Promise<Markup> {
  return (await plotEach([figure], out, prefix, title))[0];
}

export async function plotAll(figures: readonly Figure[], out: string, prefix = ""): Promise<Markup> {
  return markup`<div class="figures">${await plotEach(figures, out, prefix)}</div>`;
}
