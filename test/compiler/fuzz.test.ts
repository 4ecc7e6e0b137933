// Whatever text goes into the compiler, only a program or an error with a place comes out.
import { expect, test, vi } from 'vitest';
import { InputError } from '../../src/common/errors.js';
import { compileModules } from '../../src/compiler/build.js';
import { CompileError } from '../../src/compiler/diagnostics.js';
import { compile } from '../../src/index.js';
import { readExecutable } from '../../src/toolchain/executable.js';
import { describeAddress, variablesOf } from '../../src/toolchain/source-map.js';
import { CASES, expectBoth, fuzz, mutate, pick } from '../fuzz/mutate.js';

vi.setConfig({ testTimeout: 60_000 + 20 * CASES });

const WORDS =
  `( ) [ ] { } ; , . -> ... * & = + - / % << ? : ++ && ! < 0 1 -1 1.5 1e999 0x7fffffff 1LL<<40 'a' "s" L"w" n x f main
  void char short int long unsigned float double _Bool struct union enum typedef static extern const volatile inline typeof
  sizeof _Alignof _Alignas(16) _Generic if else for while do switch case default break continue goto return
  __attribute__((packed)) __builtin_va_arg __builtin_alloca (void) [] [n] [0] :3 ({ }) (int) (void*) (struct{})`.split(
    /\s+/,
  );
const DIRECTIVES = [
  ...'if ifdef elif else endif define undef include line pragma'.split(' ').map((name) => `\n#${name} `),
  ...'# ## \\\n \n /* */ // " \' ( ) , ... __VA_ARGS__ defined _Pragma f g A <stddef.h>'.split(' '),
];
const MACROS = `#define A f(1, g)
#define f(x, ...) x ## 0 + sizeof #x + __VA_ARGS__(x)
#define g(x) (x * __LINE__)
#if defined A && g(2) > 1
int n = A;
#elif 1 ? 2 : 3
#pragma pack(push, 1)
#endif
`;
const SMALL_PROGRAMS = [
  'struct s { int a : 3; char b[2]; union { float f; long long l; }; } x = { 1, "a", { .l = 2 } }, *p = &x; int f(int n) { return p->a += x.b[n] * x.f; }',
  'int f(int n, double m[n][n], ...) { typedef char t[n]; t a, *p = &a; for (int i = 0; i < n; i++) a[i] = m[i][i]; return sizeof *p; }',
  'enum e { A, B = 5 }; long long f(short x) { switch (x) { case A: x++; default: goto out; case B ... 9: do x >>= 1; while (x); } out: return x ? x / 3LL : !x; }',
  'struct s { int n[9]; }; struct s f(struct s x, int (*g)()) { static int *p[] = { (int[]){ 1 }, 0 }; x = g(x, 1.f) ? x : (struct s){ { [2] = **p } }; return ({ x; }); }',
];

function target(content: Uint8Array | string) {
  try {
    compileModules([{ name: 'x.c', content }]);
  } catch (error) {
    if (!(error instanceof CompileError)) {
      // Nothing else may be refused: an error from the assembler would be the compiler's own fault.
      if (error instanceof InputError && !/is not C text/.test(error.message))
        throw new Error('refused with no place', { cause: error });
      throw error;
    }
    for (const { line, column, text, message } of error.diagnostics) {
      expect(line > 0 && column > 0 && !text.startsWith('\t.'), message).toBe(true);
      expect(message).not.toMatch(/undefined(?! reference)|\[object|NaN/);
    }
    throw new InputError('refused');
  }
}

test('the preprocessor', () => expectBoth(fuzz((random) => mutate(random, MACROS, DIRECTIVES), target)));

test('the parser and the later passes, a token at a time', () =>
  expectBoth(
    fuzz((random) => {
      const tokens: string[] =
        pick(random, SMALL_PROGRAMS).match(/"\w"|\.\.\.|[\w.]+|->|>>=|\+[+=]|\S/g) ?? [];
      for (let edits = 1 + random.below(2); edits > 0; edits--)
        tokens.splice(
          random.below(tokens.length),
          random.below(2),
          pick(random, pick(random, [WORDS, tokens, ['']])),
        );
      return tokens.join(' ');
    }, target),
  ));

test('a damaged source map is refused, or is safe to use', () => {
  const good = compile('int n; int main(void) { return n; }');
  const start = Buffer.from(good).lastIndexOf('BLZd') + 8;
  const outcomes = fuzz(
    (random) =>
      good.with(start + random.below(good.length - start), pick(random, [...Buffer.from('0-"[]{},.e')])),
    (content) => {
      const program = { name: 'x', executable: readExecutable(content, 'x'), placements: [], warnings: [] };
      return [describeAddress(program, 0x2008), variablesOf(program)];
    },
  );
  expectBoth(outcomes);
});
