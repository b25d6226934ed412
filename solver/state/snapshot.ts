/**
 * The state of a simulation, layer by layer, in a form that does not depend on the back end, the slabs, or whether the
 * step is even: each cell's 19 incoming populations, and what the free surface knows of it.
 */
import { createHash } from "node:crypto";
import { bytesPer, integers, reals, view } from "../kernel/arena.js";
import { forEachCell } from "../kernel/worklist.js";
import { Q } from "../lattice.js";
import type { Domain } from "./domain.js";
import type { Grid } from "./grid.js";
import { GAS, INTERFACE, STAYS, Surface } from "./surface.js";

const DIGEST_BYTES = 32;
const POPULATIONS = ["f", "h"];
const CELL_STATE = [
  "kind",
  "fate",
  "mass",
  "colour",
  "surfaceFlow",
  "solute",
  "surfaceConcentration",
  "nextConcentration",
];

export type Part = ReturnType<typeof view>;

export class Snapshots {
  private readonly surface?: Surface;

  constructor(
    private readonly grid: Grid,
    private readonly domain: Domain,
    /** The arrays of coefficients that differ from cell to cell. */
    private readonly coefficients: readonly string[],
  ) {
    this.surface = domain.physics.freeSurface ? new Surface(domain) : undefined;
  }

  /** Of the layer's solids and coefficients, which come from files that may have changed since. */
  geometry(layer: number): Buffer {
    const sites = this.grid.strides[this.grid.axes[2]];
    const hash = createHash("sha256").update(
      Uint8Array.from({ length: sites }, (_, k) => Number(this.grid.cellAtSite(layer * sites + k) < 0)),
    );
    for (const name of this.coefficients) hash.update(Float32Array.from(this.part(name, layer)));
    return hash.digest();
  }

  /** The size of a layer's geometry and state together. */
  bytes(layer: number): number {
    const { arena, layerStart, precision } = this.domain;
    const populations = this.present(POPULATIONS).length * Q * bytesPer(precision);
    const others = this.present(CELL_STATE).reduce(
      (all, name) => all + bytesPer(arena.arrays[name].type) * (arena.arrays[name].width ?? 1),
      0,
    );
    return DIGEST_BYTES + (populations + others) * (layerStart[layer + 1] - layerStart[layer]);
  }

  /** Copies of the populations, then views of the other arrays. Gas has no populations, and gets zeros. */
  read(layer: number, time: number): Part[] {
    const copies = this.present(POPULATIONS).map((name) => {
      const f = reals(this.domain.arena, name);
      const count = Q * (this.grid.layerStart[layer + 1] - this.grid.layerStart[layer]);
      const copy = f instanceof Float64Array ? new Float64Array(count) : new Float32Array(count);
      this.forEachSlot(layer, time, (index, slot, cell) => {
        if (this.surface?.kind[cell] !== GAS) copy[index] = f[slot];
      });
      return copy;
    });
    return [...copies, ...this.present(CELL_STATE).map((name) => this.part(name, layer))];
  }

  /** `fill` overwrites the parts that `read` gives. */
  write(layer: number, time: number, fill: (parts: Part[]) => void): void {
    const parts = this.read(layer, time);
    fill(parts);
    for (const [k, name] of this.present(POPULATIONS).entries()) {
      const f = reals(this.domain.arena, name);
      this.forEachSlot(layer, time, (index, slot) => {
        f[slot] = parts[k][index];
      });
    }
    if (!this.surface) return;
    const { kind, fate, boundary, converting } = this.surface;
    for (const list of [boundary, converting]) list.clear(layer);
    for (let cell = boundary.start[layer]; cell < boundary.start[layer + 1]; cell++) {
      if (kind[cell] === INTERFACE) boundary.add(layer, cell);
      if (fate[cell] !== STAYS) converting.add(layer, cell);
    }
  }

  private present(names: readonly string[]): string[] {
    return names.filter((name) => name in this.domain.arena.arrays);
  }

  private part(name: string, layer: number): Part {
    const { arena, layerStart } = this.domain;
    const { width = 1 } = arena.arrays[name];
    return view(arena, name).subarray(width * layerStart[layer], width * layerStart[layer + 1]);
  }

  private forEachSlot(layer: number, time: number, visit: (index: number, slot: number, cell: number) => void): void {
    const [work, workStart] = [integers(this.domain.arena, "work"), integers(this.domain.arena, "workStart")];
    const [list, first] = [(time & 1) * this.grid.layers + layer, this.grid.layerStart[layer]];
    forEachCell(work, workStart[list], workStart[list + 1], (row, shift) => {
      const cell = work[row] + shift;
      for (let i = 0; i < Q; i++) visit((cell - first) * Q + i, work[row + i] + shift, cell);
    });
  }
}
