/** The parts that scenes are drawn from, in lattice units. Nothing in them is symmetric, or lies on a cell's centre. */
import type { CaseFieldFile, CaseMedium, CaseRegion, CaseSolid, CaseWood } from "../../workbench/case/schema.js";
import { rotatedTensor } from "../oracles/darcy.js";
import type { Dice } from "../random.js";
import { dot, placesIn, type Three, three, type Voxels } from "./scene.js";

export function tensorOf(dice: Dice, largest: number, anisotropy: number): [Three, Three, Three] {
  const values = [largest, largest / dice.size(1, anisotropy), largest / dice.size(1, anisotropy)];
  const axis = three(() => dice.between(-1, 1));
  return rotatedTensor(values, axis, dice.between(0, 2 * Math.PI));
}

export class Parts {
  readonly images: Record<string, Voxels> = {};
  readonly files: Record<string, string> = {};

  constructor(
    private readonly dice: Dice,
    readonly cells: Three,
  ) {}

  vector(size: number): Three {
    return three(() => size * this.dice.between(-1, 1));
  }

  point(margin = 0): Three {
    return three((a) => (this.cells[a] === 1 ? 0.5 : this.dice.between(margin, this.cells[a] - margin)));
  }

  /** It lies within the grid, and spans about that share of it. */
  region(share: number): CaseRegion {
    const { dice, cells } = this;
    const radius = dice.between(0.35, 0.5) * share * Math.min(...cells.filter((count) => count > 1));
    if (dice.chance(0.3)) return { sphere: { center: this.point(radius), radius } };
    if (dice.chance(0.2)) return { cylinder: { from: this.point(radius), to: this.point(radius), radius } };
    const sides = three((a) => (cells[a] === 1 ? 1 : cells[a] * share * dice.between(0.6, 1)));
    const min = three((a) => dice.pick([0, 1, dice.between(0, 1)]) * (cells[a] - sides[a]));
    return { box: { min, max: three((a) => min[a] + sides[a]) } };
  }

  /** A box in one of the grid's corners, so that its surface meets a face of each axis. */
  corner(): CaseRegion {
    const { dice, cells } = this;
    const spans = cells.map((count) => {
      const cut = count * dice.between(0.4, 0.6);
      return count === 1
        ? [0, 1]
        : dice.pick([
            [0, cut],
            [cut, count],
          ]);
    });
    return { box: { min: three((a) => spans[a][0]), max: three((a) => spans[a][1]) } };
  }

  private image(value: () => number, shape: Three = this.cells): string {
    const name = `image-${Object.keys(this.images).length}.raw`;
    this.images[name] = { shape, values: placesIn(shape).map(value) };
    return name;
  }

  /** Values from half of `most` up to it. A file may have one plane for all of an axis. */
  private field(most: number): CaseFieldFile {
    const shape = three((a) => (this.dice.chance(0.3) ? 1 : this.cells[a]));
    return { file: this.image(() => this.dice.whole(100, 200), shape), shape, scale: most / 200 };
  }

  solid(): CaseSolid {
    const { dice } = this;
    if (dice.chance(0.6)) return { region: this.region(0.4) };
    const [rule, solid, open] = dice.pick([
      [{ value: 7 }, 7, 90],
      [{ threshold: 90 }, 90, 89],
      [{ below: 8 }, 7, 8],
    ]);
    return { image: this.image(() => (dice.chance(0.06) ? solid : open)), ...rule };
  }

  private wood(permeability: number): CaseWood {
    const { dice } = this;
    const [grain, other] = [this.vector(1), this.vector(1)];
    const radial = three((a) => other[a] - (dot(other, grain) / dot(grain, grain)) * grain[a]);
    const file = `density-${Object.keys(this.files).length}.csv`;
    this.files[file] = `depth,core\n${dice.some(4, 9, (k) => `${k},${dice.whole(350, 900)}\n`).join("")}`;
    return {
      grain,
      ...(dice.chance(0.6) ? { radial } : { pith: this.vector(12) }),
      origin: this.point(),
      offset: dice.between(0, 5),
      permeability: three(() => permeability / dice.size(8, 40)),
      wallDensity: dice.maybe(0.5, () => dice.whole(1450, 1600)),
      ...(dice.chance(0.5)
        ? { densityProfile: { file, column: "core", spacing: dice.size(0.6, 2) } }
        : { ringWidth: dice.size(6, 9), leastDensity: dice.maybe(0.5, () => dice.whole(250, 320)) }),
    };
  }

  /** Without a `share` of the grid it lies everywhere. */
  medium(permeability: number, share?: number): CaseMedium {
    const { dice } = this;
    const entry = (): number | CaseFieldFile =>
      dice.chance(0.3) ? this.field(permeability) : permeability / dice.size(1, 4);
    const extent = dice.chance(0.75)
      ? { region: share === undefined ? undefined : this.region(share) }
      : share && { label: { image: this.image(() => dice.whole(1, 4)), value: 2 } };
    if (dice.chance(0.25)) return { ...extent, wood: this.wood(permeability) };
    const porosity = dice.chance(0.2) ? this.field(0.8) : dice.size(0.3, 0.9);
    if (dice.chance(0.5)) return { ...extent, porosity, permeability: tensorOf(dice, permeability, 8) };
    return { ...extent, porosity, permeability: dice.chance(0.5) ? entry() : [entry(), entry(), entry()] };
  }
}
