/**
 * One large picture with axes, a colour bar, a time slider and a choice of field and plane. Every image is drawn
 * beforehand and the script only swaps them, so that without it the page still shows each field at the end.
 */
import { Markup, markup } from "./html.js";
import { SCALE_GRADIENT } from "./raster.js";

export interface Ruler {
  readonly label: string;
  /** [position from 0 to 1, text]. */
  readonly ticks: readonly (readonly [number, string])[];
}

export interface Mark {
  readonly kind: "line" | "patch" | "probe";
  readonly label: string;
  /** Left, bottom, right and top, from 0 to 1. */
  readonly box: readonly [number, number, number, number];
}

export interface Field {
  readonly name: string;
  readonly note: string;
  readonly frames: readonly { readonly label: string; readonly image: string; readonly scale?: Ruler }[];
}

export interface Plane {
  /** Empty where the grid has only one. */
  readonly name: string;
  readonly x: Ruler;
  readonly y: Ruler;
  /** Width over height. */
  readonly aspect: number;
  readonly marks: readonly Mark[];
  readonly fields: readonly Field[];
}

/** A picture that would be more slender than this is stretched. */
const [TALLEST, WIDEST] = [1 / 3, 5];

const STYLE = new Markup(`<style>
[hidden] { display: none !important; }
.controls { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center; margin: 12px 0; }
.controls select { font: inherit; padding: 4px; } .controls label { display: flex; gap: 8px; align-items: center; }
.controls .time { flex: 1 1 260px; } .controls input { flex: 1; width: 0; height: 28px; }
.controls output { flex: none; min-width: 5.5em; font-variant-numeric: tabular-nums; }
.view { font-size: 13px; margin: 12px 0; } .view figcaption { font-size: 1em; }
.chart { padding: 8px 16px 44px 62px; } .canvas { position: relative; outline: 1px solid #465063; }
.canvas img { position: absolute; width: 100%; height: 100%; image-rendering: pixelated; }
.ruler, .ruler *, .mark, .mark span { position: absolute; white-space: nowrap; font-weight: 400; }
.ruler.x { top: 100%; width: 100%; } .ruler.y { right: 100%; height: 100%; }
.ruler.x span { transform: translateX(-50%); padding-top: 5px; background: linear-gradient(#465063, #465063) top / 1px 5px no-repeat; }
.ruler.y span { right: 0; transform: translateY(50%); padding-right: 8px; background: linear-gradient(#465063, #465063) right / 5px 1px no-repeat; }
.ruler.x b { top: 22px; left: 50%; transform: translateX(-50%); }
.ruler.y b { top: 50%; right: 52px; transform: translate(50%, -50%) rotate(-90deg); }
.bar { position: relative; height: 12px; max-width: 480px; margin: 0 24px 48px 62px; background: ${SCALE_GRADIENT}; }
.mark.line { outline: 1px dashed #d55e00; } .mark.patch { outline: 3px solid #d55e00; }
.mark.probe { border-radius: 50%; box-shadow: 0 0 0 3px #fff, 0 0 0 5px #000; min-width: 1px; min-height: 1px; }
.mark span { left: 7px; bottom: 50%; padding: 0 3px; line-height: 1.2; background: #fffc; }
.mark.east span { left: auto; right: 7px; } .mark.north span { bottom: auto; top: 5px; }
</style>`);

const SCRIPT = new Markup(`<script>
{
  const viewer = document.getElementById("viewer");
  const planes = JSON.parse(document.getElementById("frames").textContent);
  const [field, plane, time] = ["field", "plane", "time"].map((id) => document.getElementById(id));
  const views = [...viewer.querySelectorAll(".view")];
  let position = 1;
  const show = () => {
    const fields = planes[plane.value];
    const { name, note, frames } = fields.find(({ name }) => name === field.value) ?? fields[0];
    for (const option of field.options) option.disabled = !fields.some(({ name }) => name === option.value);
    field.value = name;
    time.max = frames.length - 1;
    time.value = Math.round(position * time.max);
    time.parentElement.hidden = frames.length < 2;
    const { label, image, bar } = frames[time.value];
    views.forEach((view, k) => { view.hidden = k !== Number(plane.value); });
    const part = (selector) => views[plane.value].querySelector(selector);
    part("img").src = image;
    part("img").alt = part(".what").textContent = name[0].toUpperCase() + name.slice(1) + " at " + label;
    part(".note").textContent = note;
    part(".bar").innerHTML = bar;
    part(".bar").hidden = !bar;
    time.nextElementSibling.textContent = label;
    time.setAttribute("aria-valuetext", label);
  };
  time.addEventListener("input", () => { position = time.value / time.max; show(); });
  for (const choice of [field, plane]) choice.addEventListener("change", show);
  viewer.querySelector(".controls").hidden = false;
  show();
}
</script>`);

const percent = (share: number): string => `${Number((100 * share).toFixed(2))}%`;

function rulerOf({ label, ticks }: Ruler, along: "x" | "y"): Markup {
  const edge = along === "x" ? "left" : "bottom";
  return markup`<div class="ruler ${along}">${ticks.map(([at, text]) => markup`<span style="${edge}:${percent(at)}">${text}</span>`)}<b>${label}</b></div>`;
}

function markOf({ kind, label, box: [left, bottom, right, top] }: Mark): Markup {
  const place = `left:${percent(left)};bottom:${percent(bottom)};width:${percent(right - left)};height:${percent(top - bottom)}`;
  return markup`<div class="mark ${kind}${left > 0.8 && " east"}${bottom > 0.9 && " north"}" style="${place}">${label && markup`<span>${label}</span>`}</div>`;
}

/** A field at the end. */
function viewOf(plane: Plane, { name, note, frames }: Field, isHidden: boolean): Markup {
  const [{ label, image, scale }] = frames.slice(-1);
  const aspect = Number(Math.min(WIDEST, Math.max(TALLEST, plane.aspect)).toFixed(4));
  const what = `${name[0].toUpperCase()}${name.slice(1)} at ${label}`;
  const remarks = [
    plane.marks.some(({ kind }) => kind === "line") && " The dashed line is the glue line.",
    (plane.aspect < TALLEST || plane.aspect > WIDEST) && " The two axes are not to the same scale.",
  ];
  return markup`<figure class="view"${isHidden && " hidden"}><div class="chart">
<div class="canvas" style="aspect-ratio:${aspect};width:min(100%,${Math.round(60 * aspect)}vh)"><img alt="${what}" src="${image}">
${rulerOf(plane.x, "x")}${rulerOf(plane.y, "y")}${plane.marks.map(markOf)}</div></div>
<div class="bar"${!scale && " hidden"}>${scale && rulerOf(scale, "x")}</div>
<figcaption><span class="what">${what}</span>${plane.name && `, in the plane ${plane.name}`}. <span class="note">${note}</span>${remarks}</figcaption></figure>`;
}

/** `stills` are the other fields and planes, for a reader without scripts. */
export function viewer(planes: readonly Plane[]): { picture: Markup; stills: Markup } {
  const names = [...new Set(planes.flatMap(({ fields }) => fields.map(({ name }) => name)))];
  const data = planes.map(({ fields }) =>
    fields.map(({ name, note, frames }) => ({
      name,
      note,
      frames: frames.map(({ label, image, scale }) => ({ label, image, bar: scale ? rulerOf(scale, "x").text : "" })),
    })),
  );
  const others = [
    ...planes.slice(1).map((plane) => viewOf(plane, plane.fields[0], false)),
    ...planes[0].fields.slice(1).map((field) => viewOf(planes[0], field, false)),
  ];
  const picture = markup`${STYLE}<section id="viewer"><div class="controls" hidden>
<label>Field <select id="field">${names.map((name) => markup`<option>${name}</option>`)}</select></label>
<label${planes.length < 2 && " hidden"}>Plane <select id="plane">${planes.map(({ name }, k) => markup`<option value="${k}">${name}</option>`)}</select></label>
<label class="time">Time <input id="time" type="range" min="0" step="1"><output></output></label></div>
${planes.map((plane, k) => viewOf(plane, plane.fields[0], k > 0))}</section>
<script type="application/json" id="frames">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>${SCRIPT}`;
  return { picture, stills: markup`<noscript>${others}</noscript>` };
}
