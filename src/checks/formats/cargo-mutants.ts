// Reads the outcomes.json of cargo-mutants.
import { z } from 'zod';
import { shareOf, type CheckFormat, type Found } from '../format.js';

const mutant = z.object({
  name: z.string().optional(),
  file: z.string(),
  function: z.object({ function_name: z.string() }).nullish(),
  span: z.object({ start: z.object({ line: z.int().nonnegative() }) }),
  replacement: z.string(),
});
const lab = z.object({
  outcomes: z.array(
    z.object({
      scenario: z.union([z.literal('Baseline'), z.object({ Mutant: mutant })]),
      summary: z.string(),
    }),
  ),
  end_time: z.string().nullish(),
});

export const cargoMutants: CheckFormat = {
  output: 'mutants.out/outcomes.json',
  followsLines: true,
  read(inputs) {
    const mutants = inputs.flatMap((input) => {
      const { outcomes, end_time } = input.json(lab);
      if (outcomes.some(({ scenario, summary }) => scenario === 'Baseline' && summary !== 'Success'))
        throw input.fault(undefined, 'the tests fail with no mutant, so none was tried. Fix the tests first');
      if (end_time === null) throw input.fault(undefined, 'cargo-mutants did not finish');
      return outcomes.flatMap(({ scenario, summary }) =>
        scenario === 'Baseline' ? [] : [{ ...scenario.Mutant, summary }],
      );
    });
    const survivors = mutants.filter(({ summary }) => summary === 'MissedMutant');
    // A mutant that hangs the tests counts as killed. A mutant that does not build says nothing about the tests.
    const killed = mutants.filter(
      ({ summary }) => summary === 'CaughtMutant' || summary === 'Timeout',
    ).length;
    return {
      findings: survivors.map(findingOf),
      figures: [
        ...shareOf('kill-rate', null, killed, killed + survivors.length),
        { name: 'mutants', file: null, unit: 'count', value: mutants.length },
      ],
    };
  },
};

function findingOf({ name, file, function: within, span, replacement }: z.output<typeof mutant>): Found {
  const change = name?.replace(/^.*?:\d+:\d+: /, '') ?? `${replacement} in ${within?.function_name ?? file}`;
  return {
    key: change,
    rule: 'survivor',
    severity: 'warning',
    advisory: true,
    message: `No test notices: ${change}`,
    places: [{ file, line: span.start.line }],
  };
}
