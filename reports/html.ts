/** Self-contained pages. Whatever is put into a template is escaped, unless a template made it. */
import { escapeMarkup } from "../workbench/formats/text.js";
import { formatCell } from "./format.js";

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "object" && content !== null) return content.map(render).join("");
  return content === false || content === null || content === undefined ? "" : escapeMarkup(String(content));
}

export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, k) => part + render(contents[k])).join(""));
}

export type Cell = Markup | string | number | null;

export function table(columns: readonly string[], rows: readonly (readonly Cell[])[], caption?: string): Markup {
  const cell = (value: Cell): Markup => {
    const isLong = typeof value === "string" && value.length > 24;
    return markup`<td${isLong && markup` class="long"`}>${value instanceof Markup ? value : formatCell(value)}</td>`;
  };
  return markup`${caption && markup`<p class="caption">${caption}</p>`}<div class="scroll"><table>
<thead><tr>${columns.map((column) => markup`<th>${column}</th>`)}</tr></thead>
<tbody>${rows.map((row) => markup`<tr>${row.map(cell)}</tr>\n`)}</tbody></table></div>`;
}

export function facts(entries: readonly (readonly [string, Content])[]): Markup {
  return markup`<dl>${entries.map(([term, value]) => (value || value === 0) && markup`<dt>${term}</dt><dd>${value}</dd>`)}</dl>`;
}

export function badge(word: string, tone: "good" | "bad" | "neutral"): Markup {
  return markup`<span class="badge ${tone}">${word}</span>`;
}

const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2330; background: #fff; max-width: 1080px; margin: 0 auto; padding: 16px; }
h1, h2, p, dd { overflow-wrap: anywhere; }
h1 { font-size: 1.7em; margin-bottom: .3em; }
h2 { font-size: 1.25em; border-top: 1px solid #ccd; margin-top: 2em; padding-top: .8em; }
h3 { font-size: 1.1em; margin: 2.2em 0 .5em; overflow-wrap: anywhere; } h3 small { font-weight: 400; }
h2.chapter { font-size: 1.45em; border-top: 3px solid #1c2330; }
a { color: #0a5aa6; }
dl { display: grid; grid-template-columns: fit-content(30%) 1fr; gap: 2px 16px; }
dt { font-weight: 600; } dd { margin: 0; }
pre, .scroll { overflow-x: auto; }
pre { background: #f3f5f8; padding: 10px; }
table { border-collapse: collapse; margin-bottom: 1em; font-size: .9em; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; text-align: left; border-bottom: 1px solid #e2e5ea; vertical-align: top; }
th { border-bottom: 2px solid #98a1b0; vertical-align: bottom; } td { white-space: nowrap; }
td.long { white-space: normal; min-width: 14em; }
.matrix td, .matrix th { padding: 1px 4px; } .matrix span:not(.badge) { writing-mode: vertical-rl; font-weight: 400; line-height: 1; }
.badge { padding: 1px 8px; border-radius: 9px; font-weight: 600; font-size: .85em; white-space: nowrap; }
.good { background: #d9f2df; color: #14622b; } .bad { background: #fbdcdc; color: #9b1313; } .neutral { background: #e8e8ec; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); gap: 8px 24px; }
figure { margin: 12px 0; break-inside: avoid; } figure > img { width: 100%; }
figcaption, .caption, small { color: #465063; font-size: .9em; } .caption { margin-bottom: 4px; }
.frames { display: flex; flex-wrap: wrap; gap: 8px; } .frames > div { max-width: 100%; }
.frames img { display: block; image-rendering: pixelated; outline: 1px solid #ccd; max-width: 100%; }
.verdict { font-size: 1.1em; margin: .4em 0; } .alarm { padding: 4px 10px; margin: .4em 0; }
.opening { display: flex; flex-wrap: wrap; gap: 0 32px; align-items: start; } .opening table { margin-bottom: 0; }
.opening td { padding-block: 2px; } .opening dl { flex: 1 1 300px; font-size: .9em; margin: 4px 0; }
.headlines { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(300px, 100%), 1fr)); gap: 0 16px; align-items: start; }
.headlines figure { margin-bottom: 0; display: flex; flex-direction: column-reverse; text-align: center; }
.formulas { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 40px; margin: 6px 0; overflow-x: auto; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", "DejaVu Math TeX Gyre", math; padding: 2px 0; }
dd { min-width: 0; } pre.bad { white-space: pre-wrap; overflow-wrap: anywhere; } summary { cursor: pointer; } details { margin: 6px 0; }
.files { font-size: .85em; white-space: nowrap; }
@page { margin: 16mm 14mm; @bottom-center { content: counter(page); font: 9pt sans-serif; } }
@media print {
  body { font-size: 9pt; line-height: 1.35; max-width: none; padding: 0; print-color-adjust: exact; }
  a { color: inherit; text-decoration: none; } .files { display: none; }
  h2.chapter { break-before: page; border: 0; margin-top: 0; padding-top: 0; }
  h2, h3, p.caption, summary { break-after: avoid; } tr, dl, table:not(:has(tr:nth-child(13))) { break-inside: avoid; }
  details::details-content { content-visibility: visible; } summary { list-style: none; }
  .scroll, pre, .formulas { overflow: visible; } pre { white-space: pre-wrap; }
  th, td { padding: 1px 5px; } td.long { min-width: 8em; }
  .figures { grid-template-columns: 1fr 1fr; gap: 0 16px; } .headlines { grid-template-columns: repeat(3, 1fr); }
  figure { margin: 6px 0; } .frames { zoom: .62; } .frames small { font-size: 1.4em; }
}
.scale { display: inline-block; width: 120px; height: 10px; margin: 0 6px; }
`);

export function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><style>${STYLE}</style></head>
<body><h1>${title}</h1>\n${body}\n</body></html>\n`.text;
}
