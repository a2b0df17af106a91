import { quote } from '../../system/process.js';
import { sourceText, type Detector } from '../proposal.js';

const OUTPUT = 'tailgate-pytest.json';

export const pytest: Detector = (project) => {
  const files = project.files.filter(
    (file) => file.endsWith('.py') && /def test\w*\([^)]*\bbenchmark\b/.test(sourceText(project, file)),
  );
  if (files.length === 0) return [];
  // PYTHONPATH takes priority over an editable install, which would make the base run head's code.
  const env = project.files.some((file) => /^src\/.*\.py$/.test(file)) ? { PYTHONPATH: 'src' } : undefined;
  const run = `python3 -m pytest -q --benchmark-only --benchmark-max-time=0.1 --benchmark-json=${OUTPUT} ${quote(files)}`;
  return [
    {
      name: 'pytest',
      about: 'It has benchmarks for pytest-benchmark.',
      keys: { env, run, format: 'pytest-benchmark', output: OUTPUT },
    },
  ];
};
