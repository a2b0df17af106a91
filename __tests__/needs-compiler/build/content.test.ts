import { appendFileSync, writeFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import { hasSameContent } from '../../../src/provenance/content.js';
import { folderWith, sh } from '../../support/files.js';

const isSame = (name, ...roots) =>
  hasSameContent(...roots.map((root) => ({ root, file: `${root}/${name}` })));

function built(text, before = '') {
  const root = folderWith({
    'a.c': `${before}int puts(const char *);\nint main(void) { puts(__FILE__); puts("${text}"); }`,
  });
  sh(root, 'cc -g -Wl,--build-id "$(pwd -P)/a.c" -o a');
  return root;
}

test("programs are the same apart from their trees' paths and their debug information", () => {
  const first = built('one');
  expect([built('one', '\n\n'), built('two')].map((other) => isSame('a', first, other))).toEqual([
    true,
    false,
  ]);
});

test('data behind a program counts', () => {
  const roots = ['1', '2'].map((data) => {
    const root = built('one');
    appendFileSync(`${root}/a`, data);
    return root;
  });
  expect(isSame('a', ...roots)).toBe(false);
});

test('jars are the same apart from the time of their build', () => {
  const jar = (year, code) => {
    const root = folderWith();
    const files = { 'A.class': strToU8(code), 'META-INF/maven/g/a/pom.properties': strToU8(`#${year}`) };
    writeFileSync(`${root}/a.jar`, zipSync(files, { mtime: `${year}-06-01` }));
    return root;
  };
  expect([jar(2021, 'x'), jar(2020, 'y')].map((other) => isSame('a.jar', jar(2020, 'x'), other))).toEqual([
    true,
    false,
  ]);
});
