// Compiles src/decoder to WebAssembly, and writes it into a module that the tests load and the bundles include.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

const MODULE = 'src/trace/compiled-decoder.ts';

// The stub runtime never frees memory, which suits an instance that serves one run. The decoder checks its own bounds.
const flags = ['-O3', '--runtime', 'stub', '--uncheckedBehavior', 'always', '--noAssert'];
let binary;
const { error, stderr } = await asc.main(['src/decoder/index.ts', ...flags, '--outFile', 'decoder.wasm'], {
  writeFile: (_name, contents) => void (binary = contents),
});
if (error || stderr.toString() !== '')
  throw new Error(`The decoder has errors or warnings:\n${stderr.toString()}`);

const text = `// scripts/decoder.js writes this file from src/decoder. Run \`npm run bundle\` to bring it up to date.
export const COMPILED_DECODER = '${Buffer.from(binary).toString('base64')}';
`;
if (!existsSync(MODULE) || readFileSync(MODULE, 'utf8') !== text) writeFileSync(MODULE, text);
