// Runs every command in a ```console block of the manual, and compares the output that it quotes.
// A line of `...` stands for any lines. `vitest -u` redraws the plots in docs/images.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { COMMAND, ROOT, workspace } from '../support/command.js';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync(`${ROOT}/docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page: string) => fs.readFileSync(`${ROOT}/${page}`, 'utf8');
const proseOf = (page: string) => read(page).replace(/^```.*?^```/gms, '');
const linksIn = (page: string) => [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)];
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
const linesOf = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.trimEnd());

const examplesIn = (text: string) =>
  [...text.matchAll(/^```console\n(.*?)^```/gms)]
    .flatMap(([, block]) => block.replaceAll('\\\n', '').split(/^\$ /m).slice(1))
    .map((example) => {
      const [command, ...quoted] = linesOf(example);
      return { command, quoted };
    });

function matches(quoted: string[], actual: string[]): boolean {
  if (quoted.length === 0) return actual.every((line) => line === '');
  if (quoted[0] !== '...') return quoted[0] === actual[0] && matches(quoted.slice(1), actual.slice(1));
  return [...actual, ''].some((_, skipped) => matches(quoted.slice(1), actual.slice(skipped)));
}

test('a quotation must match line for line, but for its gaps', () => {
  expect(matches(['a', '...', 'd'], ['a', 'b', 'c', 'd'])).toBe(true);
  expect(matches(['a', '...', 'c'], ['a', 'b', 'c', 'd'])).toBe(false);
  expect(matches(['b'], ['a', 'b'])).toBe(false);
});

test('an image counts as a link', () => {
  expect(linksIn('docs/experiments.md').map(([, file]) => file)).toContain('images/belady.svg');
});

describe.each(PAGES)('%s', (page) => {
  const { directory, at } = workspace();
  for (const folder of ['programs', 'examples', 'test/fixtures'])
    fs.cpSync(`${ROOT}/${folder}`, at(folder), { recursive: true });

  test('its links lead to a file, and to a heading that the file has', () => {
    const broken = linksIn(page).filter(([, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      if (!fs.existsSync(path.join(ROOT, target))) return true;
      return anchor !== undefined && !anchorsOf(target).includes(anchor);
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  test.for(examplesIn(read(page)))('$command', async ({ command, quoted }) => {
    const script = `pagewalk() { "$NODE" "$PAGEWALK" "$@"; }\nexec 2>&1\n${command}`;
    const env = { ...process.env, NODE: process.execPath, PAGEWALK: COMMAND, NO_COLOR: '1', COLUMNS: '100' };
    const actual = linesOf(spawnSync('sh', ['-c', script], { cwd: directory, env, encoding: 'utf8' }).stdout);
    expect(matches(quoted, actual) ? quoted : actual).toEqual(quoted);
    const plot = /--svg (\S+)/.exec(command)?.[1];
    if (plot && read(page).includes(`images/${plot}`))
      await expect(fs.readFileSync(at(plot), 'utf8')).toMatchFileSnapshot(`${ROOT}/docs/images/${plot}`);
  });
});
