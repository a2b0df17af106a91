import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

/**
 * Jest's usual environment, with the busiest globals declared as constants. Node looks up each global of a test's
 * sandbox through a slow hook, which costs the simulations over a quarter of their time.
 */
export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    runInContext(
      'const { Array, Float64Array, Map, Math, Number, Object, Set } = globalThis;',
      this.getVmContext(),
    );
  }
}
