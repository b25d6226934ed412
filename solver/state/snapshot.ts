/**
 * The state of a simulation, layer by layer, in a form that does not depend on the back end, the slabs, or whether the
 * step is even: each cell's 19 incoming populations, and what the free surface knows of it.
 */

import { createHash } from "node:crypto";
import { bytesPer, type Reals } from "../kernel/arena.js";
import { forEachCell } from "../kernel/worklist.js";
import { Q } from "../lattice.js";
import { COEFFICIENTS } from "../model.js";
import { type Declared, view, viewIfAny } from "./arrays.js";
import { CORE, type Domain } from "./domain.js";
import type { Grid } from "./grid.js";
import { CellLists } from "./layers.js";
import { GAS, INTERFACE, STAYS, SURFACE } from "./surface.js";

const DIGEST_BYTES = 32;

export type Part = Reals | Int32Array | Uint8Array;

export class Snapshots {
  private readonly kind?: Uint8Array;
  private readonly populations: Reals[];
  private readonly fields: Declared[];
  private readonly coefficients: Declared[];

  constructor(
    private readonly grid: Grid,
    private readonly domain: Domain,
    arrays: readonly Declared[],
  ) {
    this.kind = viewIfAny(domain, SURFACE.kind);
    this.populations = arrays
      .filter(({ holds }) => holds === "populations")
      .map((array) => view(domain, array) as Reals);
    this.fields = arrays.filter(({ holds, saved }) => saved && holds === "field");
    this.coefficients = arrays.filter(({ name }) => name in COEFFICIENTS);
  }

  /** Of the layer's solids and coefficients, which come from files that may have changed since. */
  geometry(layer: number): Uint8Array {
    const sites = this.grid.strides[this.grid.axes[2]];
    const hash = createHash("sha256").update(
      Uint8Array.from({ length: sites }, (_, k) => Number(this.grid.cellAtSite(layer * sites + k) < 0)),
    );
    for (const array of this.coefficients) hash.update(Float32Array.from(this.part(array, layer)));
    return hash.digest();
  }

  /** The arrays that follow the populations, in their order. */
  get names(): string[] {
    return this.fields.map(({ name }) => name);
  }

  /** The size of a layer's geometry and state together. */
  bytes(layer: number): number {
    const { layerStart, precision } = this.domain;
    const populations = this.populations.length * Q * bytesPer(precision) * (layerStart[layer + 1] - layerStart[layer]);
    return this.fields.reduce((all, array) => all + this.part(array, layer).byteLength, DIGEST_BYTES + populations);
  }

  /** Copies of the populations, then views of the other arrays. Gas has no populations, and gets zeros. */
  read(layer: number, time: number): Part[] {
    const copies = this.populations.map((f) => {
      const count = Q * (this.grid.layerStart[layer + 1] - this.grid.layerStart[layer]);
      const copy = f instanceof Float64Array ? new Float64Array(count) : new Float32Array(count);
      this.forEachSlot(layer, time, (index, slot, cell) => {
        if (this.kind?.[cell] !== GAS) copy[index] = f[slot];
      });
      return copy;
    });
    return [...copies, ...this.fields.map((array) => this.part(array, layer))];
  }

  /** `fill` overwrites the parts that `read` gives. */
  write(layer: number, time: number, fill: (parts: Part[]) => void): void {
    const parts = this.read(layer, time);
    fill(parts);
    for (const [k, f] of this.populations.entries()) {
      this.forEachSlot(layer, time, (index, slot) => {
        f[slot] = parts[k][index];
      });
    }
    const { kind, domain } = this;
    if (!kind) return;
    const [fate, boundary, converting] = [
      view(domain, SURFACE.fate),
      new CellLists(domain, SURFACE.boundary),
      new CellLists(domain, SURFACE.converting),
    ];
    for (const list of [boundary, converting]) list.clear(layer);
    for (let cell = boundary.start[layer]; cell < boundary.start[layer + 1]; cell++) {
      if (kind[cell] === INTERFACE) boundary.add(layer, cell);
      if (fate[cell] !== STAYS) converting.add(layer, cell);
    }
  }

  private part(array: Declared, layer: number): Part {
    const [{ layerStart }, { width = 1 }] = [this.domain, array];
    return view(this.domain, array).subarray(width * layerStart[layer], width * layerStart[layer + 1]);
  }

  private forEachSlot(layer: number, time: number, visit: (index: number, slot: number, cell: number) => void): void {
    const [work, workStart] = [view(this.domain, CORE.work), view(this.domain, CORE.workStart)];
    const [list, first] = [(time & 1) * this.grid.layers + layer, this.grid.layerStart[layer]];
    forEachCell(work, workStart[list], workStart[list + 1], (row, shift) => {
      const cell = work[row] + shift;
      for (let i = 0; i < Q; i++) visit((cell - first) * Q + i, work[row + i] + shift, cell);
    });
  }
}
