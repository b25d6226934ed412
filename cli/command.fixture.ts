import { vi } from "vitest";
import { main } from "./main.js";

/** Runs a command in this process, and returns its status and what it printed. */
export async function darcylab(...args) {
  const result = { out: "", err: "" };
  const keep =
    (key, end = "") =>
    (text) => {
      result[key] += text + end;
      return true;
    };
  const spies = [
    vi.spyOn(process.stdout, "write").mockImplementation(keep("out")),
    vi.spyOn(process.stderr, "write").mockImplementation(keep("err")),
    vi.spyOn(console, "log").mockImplementation(keep("out", "\n")),
  ];
  const status = await main(args);
  for (const spy of spies) spy.mockRestore();
  return { ...result, status, json: args.includes("--json") && result.out ? JSON.parse(result.out) : undefined };
}
