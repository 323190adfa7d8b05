export type Labels = Record<string, string>;

export interface SeriesValue {
  labels: Labels;
  value: number;
  /** Follows the metric's name in a histogram's series, such as `'_sum'`. */
  suffix: string;
}

/** The series of one metric. Values that are added under the same labels are summed. */
export class Samples {
  private readonly bySeries = new Map<string, SeriesValue>();

  add(labels: Labels, value: number, suffix = ''): void {
    this.addTo(suffix + JSON.stringify(labels), { labels, value, suffix });
  }

  /** Adds what each series gained between two readings. */
  addGrowth(before: Samples | undefined, after: Samples): void {
    for (const [series, sample] of after.bySeries) {
      const growth = sample.value - (before?.bySeries.get(series)?.value ?? 0);
      this.addTo(series, { ...sample, value: growth > 0 ? growth : 0 });
    }
  }

  list(): SeriesValue[] {
    return [...this.bySeries.values()];
  }

  private addTo(series: string, sample: SeriesValue): void {
    const known = this.bySeries.get(series);
    if (known) known.value += sample.value;
    else this.bySeries.set(series, sample);
  }
}
