/** Makes a failing scene as plain as it can be and still fail. */
import { type Entries, isEntries, type Json, type Scene } from "./scene.js";

/** These a scene needs, or the moves do. */
const KEPT =
  /^(version|units|cells|spacing|fluid|density|kinematicViscosity|stop|steps|time|grain|radial|pith|ringWidth|permeability|origin|scale|shape|formats|[xyz]M(in|ax))$/;

/** Every value that is one step plainer: a key or an entry left out, a face walled up, a tensor or a field made a number. */
function* plainer(value: Json, key = ""): Generator<Json> {
  if (/^[xyz]M(in|ax)$/.test(key) && value !== "wall" && value !== "periodic") yield "wall";
  if (key === "steps" && Number(value) > 1) yield Math.floor(Number(value) / 4);
  if (key === "permeability" || key === "porosity") {
    if (isEntries(value)) yield 150 * Number(value.scale);
    if (Array.isArray(value)) yield value.flat()[0];
  } else if (Array.isArray(value) && value.some(isEntries)) {
    for (const k of value.keys()) yield value.toSpliced(k, 1);
    for (const [k, item] of value.entries()) for (const other of plainer(item)) yield value.with(k, other);
  } else if (isEntries(value) && !["region", "box", "sphere", "cylinder"].includes(key)) {
    const keys = Object.keys(value).filter((name) => value[name] !== undefined);
    for (const name of keys.filter((each) => !KEPT.test(each))) yield { ...value, [name]: undefined };
    for (const name of keys) for (const other of plainer(value[name], name)) yield { ...value, [name]: other };
  }
}

/** `fails` says no to a scene that is refused. After a step that is kept, the search goes on from the same place. */
export async function shrunk(
  given: Scene,
  mostTrials: number,
  fails: (scene: Scene) => Promise<boolean>,
): Promise<Scene> {
  let [scene, next, hasChanged] = [given, 0, false];
  for (let trial = 0; trial < mostTrials; trial++) {
    const candidates = [...plainer(scene.source as Entries)];
    if (next >= candidates.length && !hasChanged) break;
    if (next >= candidates.length) [next, hasChanged] = [0, false];
    const candidate = { ...scene, source: candidates[next] as Scene["source"] };
    if (await fails(candidate)) [scene, hasChanged] = [candidate, true];
    else next++;
  }
  return scene;
}
