// Finds the suites of harnesses that need no more than a command.
import path from 'node:path';
import { quote } from '../../system/process.js';
import {
  OUT,
  buildScript,
  filesWith,
  nameOfFolder,
  type Detector,
  type Project,
  type Proposal,
} from '../proposal.js';

export const suites: Detector = { detect: (project) => [...ofDotnet(project), ...ofJulia(project)] };

function ofDotnet(project: Project): Proposal[] {
  return filesWith(project, /\.[cf]sproj$/, /Include="BenchmarkDotNet"/).map((file) => {
    const { name } = path.parse(file);
    const [folder, results] = [`${OUT}/${name}`, `${OUT}/${name}-results`];
    const keys = {
      build: buildScript(`dotnet build -c Release ${quote([file, '-o', folder])}`),
      run: `dotnet ${quote([`${folder}/${name}.dll`])} --filter '*' --job short --inProcess --memory --exporters json --artifacts ${quote([results])}`,
      artifacts: [folder],
      format: 'benchmarkdotnet',
      output: `${results}/results/*.json`,
    };
    const advice = 'Its Main must pass its arguments to BenchmarkSwitcher.';
    return { name, about: 'It has benchmarks for BenchmarkDotNet.', keys, advice };
  });
}

function ofJulia(project: Project): Proposal[] {
  return filesWith(project, /(^|\/)benchmark\/benchmarks\.jl$/, /\bSUITE\b/).map((file) => {
    const [cwd, output] = [path.dirname(path.dirname(file)), `${OUT}/julia.json`];
    const julia = (code: string): string => `julia --project=${OUT}/julia -e ${quote([code])}`;
    const keys = {
      cwd: cwd === '.' ? undefined : cwd,
      build: buildScript(julia('using Pkg; Pkg.develop(path="."); Pkg.add("BenchmarkTools")')),
      run: julia(
        `using BenchmarkTools; include("benchmark/benchmarks.jl"); BenchmarkTools.save("${output}", median(run(SUITE, seconds=0.2)))`,
      ),
      format: 'julia',
      output,
    };
    return { name: nameOfFolder(project, cwd), about: 'It has benchmarks for BenchmarkTools.', keys };
  });
}
