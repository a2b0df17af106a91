import { childrenOf, parseXml, textOf, type Element } from '../../harness/xml.js';
import { WHOLE_SUITE, firstLine, type CheckFormat, type Test } from '../format.js';

export const junit: CheckFormat = {
  read: (inputs) => ({
    tests: inputs.flatMap((input) => testsIn(parseXml(input, 'testsuites?', 'testsuite'), '')),
  }),
};

function testsIn(element: Element, suite: string): Test[] {
  const own = childrenOf(element, 'testcase').map((testcase) => testOf(testcase, suite));
  // A suite that could not start has an error element of its own and no test case.
  const unstarted =
    childrenOf(element, 'error', 'failure').length > 0
      ? [testOf({ ...element, '@name': WHOLE_SUITE }, suite)]
      : [];
  const inner = childrenOf(element, 'testsuites', 'testsuite').flatMap((child) =>
    testsIn(child, textOf(child, '@name') || suite),
  );
  return [...own, ...unstarted, ...inner];
}

function testOf(testcase: Element, suite: string): Test {
  const [name, group] = [
    textOf(testcase, '@name').trim() || WHOLE_SUITE,
    textOf(testcase, '@classname').trim() || suite,
  ];
  const failure = childrenOf(testcase, 'failure', 'error')[0] ?? hiddenFailure(testcase);
  // Surefire and nextest write these elements for a test that passed on a retry.
  const [flake] = childrenOf(testcase, 'flakyFailure', 'flakyError');
  const isSkipped =
    childrenOf(testcase, 'skipped').length > 0 || /^(notrun|disabled)$/.test(textOf(testcase, '@status'));
  const [problem, file] = [failure ?? flake, textOf(testcase, '@file')];
  return {
    name: group && group !== name ? `${group}: ${name}` : name,
    status: failure ? 'failed' : flake ? 'flaky' : isSkipped ? 'skipped' : 'passed',
    why: firstLine(textOf(problem, '@message')) ?? firstLine(textOf(problem, '#text')),
    evidence:
      problem &&
      (textOf(problem, '#text') ||
        textOf(childrenOf(testcase, 'system-out', 'system-err')[0], '#text') ||
        undefined),
    places: file ? [{ file, line: Math.max(0, parseInt(textOf(testcase, '@line')) || 0) }] : [],
  };
}

/** Returns a failure that the test runner counts but does not write as a <failure> or <error> element. */
function hiddenFailure(testcase: Element): Element | undefined {
  // pytest writes a test case with no name for the test during which it was told to exit.
  if (testcase['@name'] === undefined && testcase['@classname'] === undefined)
    return { '@message': 'the run stopped part of the way' };
  // ctest marks a test as skipped even if it could not be started. A real skip has a reason that starts with SKIP_.
  const [skipped] = childrenOf(testcase, 'skipped');
  return textOf(testcase, '@status') === 'notrun' && /^(?!SKIP_)./.test(textOf(skipped, '@message'))
    ? skipped
    : undefined;
}
