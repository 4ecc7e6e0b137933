// Builds dist/: the command, the library with its types, and the lab's page.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { build } from 'rolldown';
import buildCLibrary from './build-c-library.js';
import { buildLab } from './build-lab.js';
import { licencesOf } from './licences.js';

const { dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8'));

/** yargs can reach this package, but never loads it. In the bundle, it would still be parsed at every start. */
const NEVER_LOADED = 'color-convert';

/**
 * Bundles `input` with all that it imports, except the package's `dependencies`. What it loads with
 * `await import()` goes into a file of its own, which other commands never read.
 */
async function bundle(input, file) {
  const { name, ext } = path.parse(file);
  const { output } = await build({
    input,
    platform: 'node',
    tsconfig: 'tsconfig.json',
    external: [...Object.keys(dependencies), NEVER_LOADED],
    preserveEntrySignatures: 'allow-extension',
    output: {
      dir: 'dist',
      entryFileNames: file,
      chunkFileNames: `${name}-[name]${ext}`,
      format: ext === '.cjs' ? 'cjs' : 'esm',
      comments: false,
      // Node reads a file sooner if it has only ASCII characters.
      charset: 'ascii',
      // Less text loads sooner. Functions and classes keep their names, for stack traces and profiles.
      minify: file === 'pagewalk.cjs' && { compress: false, mangle: { keepNames: true } },
    },
  });
  return output;
}

fs.rmSync('dist', { recursive: true, force: true });
await buildCLibrary();
const chunks = [
  ...(await bundle('src/index.ts', 'index.js')),
  ...(await bundle('src/cli/main.ts', 'pagewalk.cjs')),
  ...(await bundle('src/cli/sweep/task.ts', 'sweep-task.cjs')),
];
fs.writeFileSync('dist/THIRD-PARTY-LICENCES.txt', licencesOf(chunks));
fs.chmodSync('dist/pagewalk.cjs', 0o755);
await buildLab('dist/lab.html');

if (!process.argv.includes('--quick')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.types.json'], { stdio: ['ignore', 2, 2] });
}
