/** Opens a back end by name, or the fastest that works here. */
import { InputError, messageOf } from "../errors.js";
import type { Backend, BackendName } from "./kernel.js";
import { openNative } from "./native.js";
import { reference } from "./reference.js";
import { wasm } from "./wasm.js";

export type BackendChoice = BackendName | "auto";

export interface OpenBackend {
  readonly name: BackendName;
  readonly backend: Backend;
  /** Why `auto` did not take the native back end. */
  readonly notice?: string;
}

export function openBackend(choice: BackendChoice): OpenBackend {
  if (choice === "reference") return { name: choice, backend: reference };
  if (choice === "wasm") return { name: choice, backend: wasm };
  try {
    return { name: "native", backend: openNative() };
  } catch (error) {
    const missing = (error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND";
    const reason = missing ? "the optional package koffi is not installed" : messageOf(error);
    if (choice === "auto") return { name: "wasm", backend: wasm, notice: `Using the wasm back end: ${reason}.` };
    throw new InputError(`--backend native: ${reason}. Install it, name a compiler in CC, or use --backend wasm.`);
  }
}
