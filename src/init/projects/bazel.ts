// Bazel's files are only searched, since a query would fetch all that the project depends on.
import path from 'node:path';
import { quote } from '../../system/process.js';
import { proposalsFor } from '../executables.js';
import {
  BENCHMARK_NAME,
  OUT,
  buildScript,
  sourceText,
  type Detector,
  type Project,
  type Proposal,
} from '../proposal.js';

const RULE = /^cc_(?:binary|test)\(\s*name\s*=\s*"([^"]+)"([^]*?)^\)/gm;

export const bazel: Detector = { manifest: /^(MODULE\.bazel|WORKSPACE(\.bazel)?)$/, detect };

function detect(project: Project): Proposal[] {
  if (['CMakeLists.txt', 'meson.build'].some((file) => project.files.includes(file))) return [];
  const labels = new Map<string, { label: string; built: string }>();
  const executables = project.files
    .filter((file) => /(^|\/)BUILD(\.bazel)?$/.test(file))
    .flatMap((file) => {
      const folder = path.dirname(file).replace(/^\.$/, '');
      return Array.from(sourceText(project, file).matchAll(RULE))
        .filter(([rule]) => BENCHMARK_NAME.test(rule))
        .map(([, name = '', body = '']) => {
          const copy = path.join(OUT, 'bazel', folder, name);
          labels.set(copy, { label: `//${folder}:${name}`, built: path.join('bazel-bin', folder, name) });
          const named = Array.from(body.matchAll(/"([^"*]+\.(?:c|cc|cpp|h))"/g), (match) =>
            path.join(folder, match[1] ?? ''),
          );
          const sources = body.includes('glob(')
            ? project.files.filter((each) => path.dirname(each) === path.dirname(file))
            : named;
          return { name, file: copy, sources, sharedLibraries: [] };
        });
    });
  // Bazel builds outside the tree, and the base's tree is temporary, so the program is linked whole and copied in.
  return proposalsFor(project, executables, ({ file }) => {
    const { label = '', built = '' } = labels.get(file) ?? {};
    return buildScript(
      `bazel --batch build -c opt --copt=-g --strip=never --dynamic_mode=off ${quote([label])}`,
      `install -D ${quote([built, file])}`,
    );
  });
}
