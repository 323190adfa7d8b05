/** Runs tasks one at a time, in order. */
export class SerialQueue {
  private tail: Promise<unknown> | undefined;
  private waiting: Promise<unknown> | undefined;

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.tail ? this.tail.then(task) : task();
    // A promise holds on to the request that made it, so none is kept while idle.
    const release = (): void => {
      if (this.tail === tail) this.tail = undefined;
    };
    const tail = result.then(release, release);
    this.tail = tail;
    return result;
  }

  /** Like `run`, but callers share a turn that has not yet begun. All must pass the same task. */
  share<T>(task: () => Promise<T>): Promise<T> {
    if (!this.tail) return this.run(task);
    this.waiting ??= this.run(() => {
      this.waiting = undefined;
      return task();
    });
    return this.waiting as Promise<T>;
  }

  /** Waits for the turns taken so far. It never rejects. */
  async idle(): Promise<void> {
    await this.tail;
  }
}
