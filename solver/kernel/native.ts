/** The native back end: generated C with vector types, as wide as the processor has. */

import { Q } from "../lattice.js";
import { bytesPer, CACHE_LINE, type Precision, roundUp } from "./arena.js";
import { koffi, loadLibrary } from "./compiler.js";
import type { Arithmetic } from "./expression.js";
import { type Backend, FRAME, framedKernel } from "./kernel.js";
import type { Program } from "./program.js";
import { LONGEST_BATCH } from "./worklist.js";

const SPELLING: Record<Arithmetic, (a: string, b: string) => string> = {
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  div: (a, b) => `${a} / ${b}`,
  min: (a, b) => `choose(${b} < ${a}, ${b}, ${a})`,
  max: (a, b) => `choose(${a} < ${b}, ${b}, ${a})`,
  neg: (a) => `-${a}`,
  sqrt: (a) => `root(${a})`,
};

export function vectorTypes(precision: Precision): string {
  return `
#include <stdint.h>
#if defined(__AVX512F__)
#define BYTES 64
#elif defined(__AVX__)
#define BYTES 32
#else
#define BYTES 16
#endif
typedef ${precision === "f64" ? "double" : "float"} real;
typedef real vector __attribute__((vector_size(BYTES), aligned(sizeof(real)), may_alias));
enum { LANES = BYTES / sizeof(real) };`;
}

function source({ instructions, streams, uniforms }: Program, precision: Precision): string {
  const body = instructions.map((instruction, n) => {
    if (instruction.kind === "argument") return `const vector v${n} = argument[${instruction.index}];`;
    if (instruction.kind === "load") return `const vector v${n} = fetch(p${instruction.stream} + k);`;
    if (instruction.kind === "store") return `AT(p${instruction.stream} + k) = v${instruction.value};`;
    const [a, b] = instruction.operands;
    return `const vector v${n} = ${SPELLING[instruction.operator](`v${a}`, `v${b}`)};`;
  });
  // Tells the compiler which streams share an array, so that they share a register.
  const firstOfArray = (s: number): number => streams.findIndex(({ array }) => array === streams[s].array);
  const each = (which: "all" | "read" | "written", line: (s: number, direction: number) => string): string =>
    streams.map((stream, s) => (which === "all" || stream[which] ? line(s, stream.direction) : "")).join(" ");
  return `${vectorTypes(precision)}
#define AT(pointer) (*(vector *)(pointer))
#define choose(condition, a, b) ((vector)(((condition) & (typeof(condition))(a)) | (~(condition) & (typeof(condition))(b))))

/* Builds a vector in registers: stores to single lanes would stall the load that follows them. */
#define GATHER2(a, slot) a[(slot)[0]], a[(slot)[${Q}]]
#define GATHER4(a, slot) GATHER2(a, slot), GATHER2(a, slot + ${2 * Q})
#define GATHER8(a, slot) GATHER4(a, slot), GATHER4(a, slot + ${4 * Q})
#define GATHER16(a, slot) GATHER8(a, slot), GATHER8(a, slot + ${8 * Q})
${[16, 32, 64].map((bytes) => `#if BYTES == ${bytes}\n#define GATHER GATHER${bytes / bytesPer(precision)}\n#endif`).join("\n")}

/* The processor's own prefetcher loses track of so many streams; asking two lines ahead makes up for that. */
static inline vector fetch(const real *p) {
  __builtin_prefetch((const char *)p + ${2 * CACHE_LINE}, 1);
  return AT(p);
}

static inline vector root(vector a) {
  for (int lane = 0; lane < LANES; lane++) a[lane] = __builtin_sqrt(a[lane]);
  return a;
}

static inline int masked(const uint8_t *mask) {
  uint64_t words[2] = {0, 0};
  __builtin_memcpy(words, mask, LANES);
  return !(words[0] | words[1]);
}

static __attribute__((noinline)) void update(real *const *p, const vector *restrict argument, long count, const uint8_t *mask) {
  ${each("all", (s) => `real *const p${s} = p[${s}];`)}
  for (long k = 0; k < count; k += LANES) {
    if (mask && masked(mask + k)) continue;
    ${body.join("\n    ")}
  }
}

void sweep(char *arena, int64_t frameOffset, int64_t from, int64_t to) {
  char *frame = arena + frameOffset;
  const int64_t maskOffset = *(int64_t *)(frame + ${FRAME.mask});
  const uint8_t *mask = maskOffset ? (uint8_t *)arena + maskOffset : 0;
  vector argument[${uniforms.length + 1}] __attribute__((aligned(BYTES)));
  for (int n = 0; n < ${uniforms.length}; n++) argument[n] = ((real *)(frame + ${FRAME.arguments}))[n] - (vector){0};
  real *p[${streams.length}], *scratch[${streams.length}];
  real (*held)[${LONGEST_BATCH}] = (void *)(frame + ${FRAME.scratch});
  ${each("all", (s) => `real *const a${s} = (real *)(arena + ((int64_t *)(frame + ${FRAME.arrays}))[${firstOfArray(s)}]); scratch[${s}] = held[${s}];`)}

  for (const int32_t *row = (int32_t *)(arena + from); row < (int32_t *)(arena + to);) {
    const long count = *row++;
    if (count > 0) {
      /* The first vector overlaps the next, so it is set aside and updated from the old values. The last is not yet in the cache. */
      const long spare = count % LANES;
      const int overlaps = spare && !(mask && masked(mask + row[0]));
      ${each("all", (s, direction) => `p[${s}] = a${s} + row[${direction}] + spare;`)}
      if (overlaps) { ${each("read", (s) => `AT(held[${s}]) = AT(p[${s}] - spare);`)} }
      update(p, argument, count - spare, mask ? mask + row[0] + spare : 0);
      if (overlaps) {
        update(scratch, argument, LANES, 0);
        ${each("written", (s) => `AT(p[${s}] - spare) = AT(held[${s}]);`)}
      }
      row += ${Q};
    } else {
      int32_t picked[${LONGEST_BATCH}][${Q}];
      const int32_t (*cells)[${Q}] = (void *)row;
      long n = -count;
      row += n * ${Q};
      if (mask || n % LANES) {
        n = 0;
        for (long k = 0; k < -count; k++) if (!mask || mask[cells[k][0]]) __builtin_memcpy(picked[n++], cells[k], sizeof *cells);
        for (long k = n; k % LANES; k++) __builtin_memcpy(picked[k], cells[0], sizeof *cells);
        cells = picked;
      }
      for (long k = 0; k < n; k += LANES) { const int32_t *slots = (const int32_t *)(cells + k); ${each("read", (s, direction) => `AT(held[${s}] + k) = (vector){GATHER(a${s}, slots + ${direction})};`)} }
      update(scratch, argument, n, 0);
      for (long k = 0; k < n; k++) { ${each("written", (s, direction) => `a${s}[cells[k][${direction}]] = held[${s}][k];`)} }
    }
  }
}
`;
}

const HUGE_PAGES = `
#include <stdint.h>
#include <sys/mman.h>
void prefer_huge_pages(char *start, int64_t bytes) {
#ifdef MADV_HUGEPAGE
  const int64_t skipped = -(uintptr_t)start & 65535;
  if (bytes > skipped) madvise(start + skipped, bytes - skipped, MADV_HUGEPAGE);
#endif
}`;

export function addressOf(buffer: ArrayBufferLike): bigint {
  return koffi().address(new Uint8Array(buffer, 0, 1));
}

/** Throws, with the reason, where there is no koffi or no working compiler. */
export function openNative(): Backend {
  const preferHugePages = loadLibrary(HUGE_PAGES).func("void prefer_huge_pages(void *, int64_t)");
  return {
    allocate(size) {
      const buffer = new SharedArrayBuffer(size + 2 * CACHE_LINE);
      const address = addressOf(buffer);
      // Nineteen streams touch nineteen pages at once; large pages keep them in the TLB.
      preferHugePages(address, size);
      const misalignment = Number(address % BigInt(CACHE_LINE));
      return { buffer, firstAligned: roundUp(misalignment + 1, CACHE_LINE) - misalignment };
    },

    async bind(program, binding) {
      const sweep = loadLibrary(source(program, binding.precision)).func(
        "void sweep(void *, int64_t, int64_t, int64_t)",
      );
      const address = addressOf(binding.arena.buffer);
      return framedKernel(program, binding, (frame, from, to) => sweep(address, frame, from, to));
    },
  };
}
