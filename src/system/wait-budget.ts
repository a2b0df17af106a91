/** A budget of time that several requests share for waiting on a failing server. */
export class WaitBudget {
  /** `mostEachNs` limits each request, so that one request cannot use the whole budget. */
  constructor(
    private leftNs: number,
    private readonly mostEachNs: number,
  ) {}

  /** How long the next request may wait. It is at least a second, so that a working server can still be used. */
  get allowedNs(): number {
    return Math.max(1e9, Math.min(this.leftNs, this.mostEachNs));
  }

  spend(waitedNs: number): void {
    this.leftNs -= waitedNs;
  }

  /** Runs `work`, which must obey the timeout that it is given. Its time comes off the budget only if it fails. */
  async limit<T>(work: (timeoutNs: number) => Promise<T>): Promise<T> {
    const startedMs = performance.now();
    try {
      return await work(this.allowedNs);
    } catch (error) {
      this.spend((performance.now() - startedMs) * 1e6);
      throw error;
    }
  }
}
