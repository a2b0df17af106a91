/** A total of time that several requests may spend waiting for a server that fails. */
export class Patience {
  /** `mostEachNs` keeps one request from using it all. */
  constructor(
    private leftNs: number,
    private readonly mostEachNs: number,
  ) {}

  /** How long the next request may wait. It is never less than a second, so that a server which works is still used. */
  get allowedNs(): number {
    return Math.max(1e9, Math.min(this.leftNs, this.mostEachNs));
  }

  spend(waitedNs: number): void {
    this.leftNs -= waitedNs;
  }

  /** Runs work that keeps to the timeout it is given. Its time is spent only if it fails. */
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
