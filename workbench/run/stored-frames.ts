/** A history's frames as a checkpoint's header holds them. */
import { bytesIn } from "../../solver/kernel/arena.js";
import type { Header } from "./checkpoint-file.js";
import type { Frame } from "./history.js";

type Stored = NonNullable<Header["history"]>["frames"];

export function packFrames(frames: readonly Frame[]): Stored {
  return frames.flatMap(({ step, time, slice, others }) =>
    [slice, ...others].map(({ width, height, plane, values, porosity, fill, pressure, speed }) => ({
      step,
      time,
      width,
      height,
      plane,
      arrays: [values, porosity, fill, pressure, speed].flatMap((array) =>
        array ? [Buffer.from(bytesIn(array)).toString("base64")] : [],
      ),
    })),
  );
}

export function unpackFrames(stored: Stored): Frame[] {
  return [...new Set(stored.map(({ step }) => step))].map((step) => {
    const planes = stored.filter((plane) => plane.step === step);
    const [slice, ...others] = planes.map(({ width, height, plane, arrays }) => {
      const [values, porosity, fill, pressure, speed] = arrays.map(
        (text) => new Float32Array(new Uint8Array(Buffer.from(text, "base64")).buffer),
      );
      return { width, height, plane, values, porosity, fill, pressure, speed };
    });
    return { step, time: planes[0].time ?? step, slice, others };
  });
}
