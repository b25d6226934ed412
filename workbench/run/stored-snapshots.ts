/** What a checkpoint needs to know of a simulation's layers besides their state. */

import { createHash } from "node:crypto";
import { bytesPer } from "../../solver/kernel/arena.js";
import { Q } from "../../solver/lattice.js";
import { COEFFICIENTS } from "../../solver/model.js";
import { Snapshots } from "../../solver/state/snapshot.js";

const DIGEST_BYTES = 32;

export class StoredSnapshots extends Snapshots {
  /** Of the layer's solids and coefficients, which come from files that may have changed since. */
  geometry(layer: number): Uint8Array {
    const sites = this.grid.strides[this.grid.axes[2]];
    const hash = createHash("sha256").update(
      Uint8Array.from({ length: sites }, (_, k) => Number(this.grid.cellAtSite(layer * sites + k) < 0)),
    );
    for (const array of this.arrays.filter(({ name }) => name in COEFFICIENTS))
      hash.update(Float32Array.from(this.part(array, layer)));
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
}
