/**
 * One part of a checkpoint, which one rank writes:
 *
 *     "darcylab checkpoint\n"   the header's length (4 bytes)   the header, as JSON   its SHA-256
 *     for each layer: its bytes, then their SHA-256
 *
 * Numbers are little-endian. A reader needs only the layers that it is to hold.
 */

import { createHash } from "node:crypto";
import type { Static, TUnsafe } from "@sinclair/typebox";
import { InputError } from "../../solver/errors.js";
import type { Triple } from "../../solver/lattice.js";
import type { Steering } from "../../solver/running/clock.js";
import type { Gear } from "../../solver/state/gear.js";
import type { Passage } from "../../solver/state/ledger.js";
import type { Timing } from "../case/scales.js";
import { writeAtomically } from "../formats/files.js";
import { onDisk, type Source } from "../formats/images/source.js";
import { validated } from "../formats/json.js";
import { Type } from "../formats/schema-builder.js";
import { Measured, record } from "../formats/schema-parts.js";
import type { PocketState } from "./pockets.js";
import type { SeriesState } from "./series.js";
import type { Sweeping, Watch } from "./settle.js";

const MAGIC = Buffer.from("darcylab checkpoint\n");
const DIGEST = 32;
const numbers = Type.Record(Type.String(), Type.Number());

/** What only darcylab writes, and the checksum guards. */
const own = <T>(): TUnsafe<T> => Type.Unsafe<T>({});

/** What a run's observers have gathered, besides the history. */
export interface Records {
  readonly series?: SeriesState;
  readonly pockets?: PocketState;
  readonly snapshotTimes?: Record<string, number>;
  readonly drift?: Triple;
}

const HeaderSchema = record({
  version: Type.Literal(2),
  /** Of the case, without what may change on resuming: its title, notes, stop and output. */
  caseHash: Type.String(),
  title: Type.String(),
  precision: Type.String(),
  scales: numbers,
  step: Type.Integer(),
  /** The axis whose layers these are, then the other two. */
  axes: Type.Array(Type.Integer()),
  firstLayer: Type.Integer(),
  layerBytes: Type.Array(Type.Integer()),
  /** The arrays that follow a layer's populations. */
  arrays: Type.Array(Type.String()),
  tallies: Type.Record(Type.String(), Type.Array(Type.Number())),
  watch: record({
    nextCheck: Type.Integer(),
    remaining: Measured,
    seconds: Type.Number(),
    readings: Type.Array(
      record({
        step: Type.Integer(),
        rate: Type.Number(),
        speed: Type.Number(),
        shape: Type.Optional(own<readonly number[]>()),
      }),
    ),
    checked: record({
      step: Type.Integer(),
      flowed: record({ in: Type.Number(), out: Type.Number(), solute: Type.Number() }),
      time: Type.Number(),
      passages: own<Passage[]>(),
    }),
    seen: Type.Optional(own<Watch["seen"]>()),
    topSpeed: Type.Optional(Type.Number()),
    steering: Type.Optional(own<Steering>()),
    sweeping: Type.Optional(own<Sweeping>()),
  }),
  /** Version 1 has none of these three. */
  timing: Type.Optional(own<Timing>()),
  gear: Type.Optional(own<Gear>()),
  records: Type.Optional(own<Records>()),
  /**
   * In the first part only. The planes of one frame share its step. Their arrays are 32-bit floats in base 64:
   * concentration, porosity and fill; then pressure and speed, which version 1 lacks, as it does the time.
   */
  history: Type.Optional(
    record({
      every: Type.Integer(),
      entries: Type.Array(numbers),
      frames: Type.Array(
        record({
          step: Type.Integer(),
          time: Type.Optional(Type.Number()),
          width: Type.Integer(),
          height: Type.Integer(),
          plane: Type.String(),
          arrays: Type.Array(Type.String()),
        }),
      ),
    }),
  ),
});
export type Header = Static<typeof HeaderSchema>;

const ARRAYS_OF_VERSION_1 = [
  "kind",
  "fate",
  "mass",
  "colour",
  "surfaceFlow",
  "solute",
  "surfaceConcentration",
  "nextConcentration",
];

/** In version 1 every step took one unit of time. */
function migrated(header: Omit<Header, "version"> & { version: number }): unknown {
  if (header?.version !== 1) return header;
  const { watch, history } = header;
  return {
    ...header,
    version: 2,
    arrays: ARRAYS_OF_VERSION_1,
    watch: { ...watch, checked: { ...watch.checked, time: watch.checked.step, passages: [] } },
    history: history && { ...history, entries: history.entries.map((entry) => ({ ...entry, time: entry.step })) },
  };
}

/** A checkpoint that cannot be trusted. An earlier one may still serve. */
export class Damage extends InputError {}

function digestOf(chunks: readonly Uint8Array[]): Buffer {
  return chunks.reduce((hash, chunk) => hash.update(chunk), createHash("sha256")).digest();
}

export function writePart(path: string, header: Header, layer: (index: number) => Uint8Array[]): void {
  const text = Buffer.from(JSON.stringify(header));
  function* chunks(): Generator<Uint8Array> {
    const length = Buffer.alloc(4);
    length.writeUInt32LE(text.length);
    yield* [MAGIC, length, text, digestOf([text])];
    for (let index = 0; index < header.layerBytes.length; index++) {
      const parts = layer(index);
      yield Buffer.concat([...parts, digestOf(parts)]);
    }
  }
  writeAtomically(path, chunks());
}

export class PartReader {
  readonly header: Header;
  private readonly source: Source;
  private readonly offsets: number[];

  constructor(readonly path: string) {
    this.source = onDisk(path);
    const opening = Buffer.from(this.source.read(0, MAGIC.length + 4));
    if (opening.length < MAGIC.length + 4 || !MAGIC.equals(opening.subarray(0, MAGIC.length)))
      throw new Damage(`${path} is cut short, or is no checkpoint`);
    const length = opening.readUInt32LE(MAGIC.length);
    this.header = validated(
      HeaderSchema,
      migrated(JSON.parse(Buffer.from(this.checked(opening.length, length, "its header")).toString())),
      path,
    );
    this.offsets = [opening.length + length + DIGEST];
    for (const size of this.header.layerBytes) this.offsets.push(this.offsets[this.offsets.length - 1] + size + DIGEST);
    if (this.offsets.at(-1) !== this.source.size)
      throw new Damage(
        `${path} is cut short or damaged: it has ${this.source.size} bytes and should have ${this.offsets.at(-1)}`,
      );
  }

  /** Nothing if another part has that layer. */
  layer(layer: number): Uint8Array | undefined {
    const index = layer - this.header.firstLayer;
    return index in this.header.layerBytes
      ? this.checked(this.offsets[index], this.header.layerBytes[index], `layer ${layer}`)
      : undefined;
  }

  private checked(offset: number, length: number, what: string): Uint8Array {
    const bytes = this.source.read(offset, length + DIGEST);
    if (digestOf([bytes.subarray(0, length)]).equals(bytes.subarray(length))) return bytes.subarray(0, length);
    throw new Damage(`${this.path} is cut short or damaged: the checksum of ${what} is wrong`);
  }
}
