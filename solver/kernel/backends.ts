/** Opens a back end by name, or the fastest that works here. */
import { InputError, messageOf } from "../errors.js";
import type { Backend, BackendName } from "./kernel.js";
import { openNative } from "./native.js";
import { reference } from "./reference.js";
import { wasm } from "./wasm.js";

export type BackendChoice = BackendName | "auto";

/** `notice` says why `auto` did not take the native back end. */
export function openBackend(choice: BackendChoice): { name: BackendName; backend: Backend; notice?: string } {
  if (choice === "reference" || choice === "wasm") return { name: choice, backend: { reference, wasm }[choice] };
  try {
    return { name: "native", backend: openNative() };
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND";
    const reason = missing ? "the optional package koffi is not installed" : messageOf(error);
    if (choice === "auto") return { name: "wasm", backend: wasm, notice: `Using the wasm back end: ${reason}.` };
    throw new InputError(`--backend native: ${reason}. Install it, name a compiler in CC, or use --backend wasm.`);
  }
}
