/**
 * The state of a simulation, layer by layer, in a form that does not depend on the back end, the slabs, or whether the
 * step is even: each cell's 19 incoming populations, and what the free surface knows of it.
 */

import type { Reals, View } from "../kernel/arena.js";
import { forEachCell } from "../kernel/worklist.js";
import { Q } from "../lattice.js";
import type { Grid } from "./grid.js";
import { CORE, type Declared, type Domain, listOf, view, viewIfAny, views, workIndex } from "./index.js";
import { GAS, INTERFACE, STAYS, SURFACE } from "./surface.js";

export class Snapshots {
  protected readonly populations: Reals[];
  protected readonly fields: Declared[];

  constructor(
    protected readonly grid: Grid,
    protected readonly domain: Domain,
    protected readonly arrays: readonly Declared[],
  ) {
    this.populations = arrays.flatMap((array) => (array.holds === "populations" ? (view(domain, array) as Reals) : []));
    this.fields = arrays.filter(({ holds, saved }) => saved && holds === "field");
  }

  /** Copies of the populations, then views of the other arrays. Gas has no populations, and gets zeros. */
  read(layer: number, time: number): View[] {
    const [kind, { layerStart }] = [viewIfAny(this.domain, SURFACE.kind), this.grid];
    const copies = this.populations.map((f) => {
      const copy = new (f instanceof Float64Array ? Float64Array : Float32Array)(
        Q * (layerStart[layer + 1] - layerStart[layer]),
      );
      this.forEachSlot(layer, time, (index, slot, cell) => {
        if (kind?.[cell] !== GAS) copy[index] = f[slot];
      });
      return copy;
    });
    return [...copies, ...this.fields.map((array) => this.part(array, layer))];
  }

  /** `fill` overwrites the parts that `read` gives. */
  write(layer: number, time: number, fill: (parts: View[]) => void): void {
    const [parts, { domain }] = [this.read(layer, time), this];
    fill(parts);
    for (const [k, f] of this.populations.entries())
      this.forEachSlot(layer, time, (index, slot) => {
        f[slot] = parts[k][index];
      });
    if (!domain.physics.freeSurface) return;
    const [{ kind, fate }, start] = [views(domain, SURFACE), domain.layerStart[layer]];
    const [boundary, converting] = [listOf(domain, SURFACE.boundary), listOf(domain, SURFACE.converting)];
    boundary.end[layer] = converting.end[layer] = start;
    for (let cell = start; cell < domain.layerStart[layer + 1]; cell++) {
      if (kind[cell] === INTERFACE) boundary.cells[boundary.end[layer]++] = cell;
      if (fate[cell] !== STAYS) converting.cells[converting.end[layer]++] = cell;
    }
  }

  protected part(array: Declared, layer: number): View {
    const [{ layerStart }, { width = 1 }] = [this.domain, array];
    return view(this.domain, array).subarray(width * layerStart[layer], width * layerStart[layer + 1]);
  }

  private forEachSlot(layer: number, time: number, visit: (index: number, slot: number, cell: number) => void): void {
    const [{ work, workStart }, first] = [views(this.domain, CORE), this.grid.layerStart[layer]];
    const [from, to] = [layer, layer + 1].map((each) => workStart[workIndex(this.domain, each, time)]);
    forEachCell(work, from, to, (row, shift) => {
      const cell = work[row] + shift;
      for (let i = 0; i < Q; i++) visit((cell - first) * Q + i, work[row + i] + shift, cell);
    });
  }
}
