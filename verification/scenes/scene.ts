/** A scene is a case with the files that it names. As drawn, its quantities are plain numbers and its images raw bytes. */
import { join } from "node:path";
import type { Case } from "../../workbench/case/schema.js";
import { makeFolder, writeAtomically } from "../../workbench/formats/files.js";

export type Three = [number, number, number];
export type Json = number | string | boolean | undefined | Json[] | { [key: string]: Json };
export type Entries = { [key: string]: Json };

/** Bytes, x fastest. */
export interface Voxels {
  readonly shape: Three;
  readonly values: readonly number[];
}

export interface Scene {
  readonly source: Case;
  readonly images: Readonly<Record<string, Voxels>>;
  readonly files: Readonly<Record<string, string | Uint8Array>>;
}

export const three = (part: (axis: number) => number): Three => [part(0), part(1), part(2)];
export const dot = (a: readonly number[], b: readonly number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const isEntries = (value: unknown): value is Entries => typeof value === "object" && !Array.isArray(value);
export const indexIn = ([nx, ny]: readonly number[], [x, y, z]: Three): number => x + nx * (y + ny * z);
export const placesIn = ([nx, ny, nz]: readonly number[]): Three[] =>
  Array.from({ length: nx * ny * nz }, (_, k) => [k % nx, Math.floor(k / nx) % ny, Math.floor(k / nx / ny)]);
export const spacingOf = ({ grid }: Case): number => Number(grid.spacing ?? 1);

/**
 * A copy in which `change` has had each key's value, the innermost first. A path is the keys joined by dots, without
 * places in lists, as in "media.wood.pith". What comes back undefined is left out.
 */
export function rewritten(source: Case, change: (value: Json, path: string) => Json): Case {
  const within = (value: Json, path: string): Json => {
    if (Array.isArray(value)) return value.map((item) => within(item, path));
    if (!isEntries(value)) return value;
    const entries = Object.entries(value).map(([key, item]) => {
      const inner = path ? `${path}.${key}` : key;
      return [key, item === undefined ? item : change(within(item, inner), inner)];
    });
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  };
  return within(source as Json, "") as Case;
}

/** Writes the case and its files, and returns the case's path. */
export function saveScene({ source, images, files }: Scene, folder: string): string {
  const text = JSON.stringify(source, null, 2).replace(/\[[^[\]{}]*\]/g, (list) => list.replace(/\n\s*/g, " "));
  const raw = Object.entries(images).map(([name, { values }]) => [name, Uint8Array.from(values)] as const);
  makeFolder(folder);
  for (const [name, content] of [...raw, ...Object.entries(files)])
    if (text.includes(`"${name}"`)) writeAtomically(join(folder, name), [content]);
  writeAtomically(join(folder, "case.json"), `${text}\n`);
  return join(folder, "case.json");
}
