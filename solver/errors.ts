/** The user's input is wrong. The message names the file, the place and the remedy; the command exits 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Good input that could not be carried through, such as a full disk. The command exits 1 with the message alone. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
