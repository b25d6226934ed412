/** Works out uniform terms from the parameters, in double precision. */

import type { Expr } from "./expression.js";
import { inJavaScript, Script } from "./script.js";

export type Parameters = Readonly<Record<string, number>>;
export type Tunable = { setParameters(parameters: Parameters): void };

/** The result puts the parameters that a script names where it looks for them. */
export function setterFor({ parameters: names }: Script, p: Float64Array): Tunable["setParameters"] {
  return (parameters) => {
    for (let n = 0; n < names.length; n++) p[n] = parameters[names[n]] ?? missing(names[n]);
  };
}

function missing(name: string): never {
  throw new Error(`no value for the parameter ${name}`);
}

export function evaluatorOf(uniforms: readonly Expr[]): (parameters: Parameters) => number[] {
  const script = new Script({ place: String });
  const [, ...names] = script.define(...uniforms);
  const p = new Float64Array(script.parameters.length);
  const set = setterFor(script, p);
  const evaluate = inJavaScript<() => number[]>(`return () => { ${script.setUp} return [${names}]; };`, { p });
  return (parameters) => {
    set(parameters);
    return evaluate();
  };
}

export const evaluateUniforms = (uniforms: readonly Expr[], parameters: Parameters): number[] =>
  evaluatorOf(uniforms)(parameters);
