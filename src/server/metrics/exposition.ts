/** Counters, gauges and histograms in Prometheus's text format, version 0.0.4. */

export const EXPOSITION_TYPE = "text/plain; version=0.0.4; charset=utf-8";

type Labels = Readonly<Record<string, string | number>>;

const escaped = (value: string | number): string =>
  String(value).replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");

function labelText(labels: Labels): string {
  const pairs = Object.entries(labels).map(([name, value]) => `${name}="${escaped(value)}"`);
  return pairs.length === 0 ? "" : `{${pairs.join()}}`;
}

function family(name: string, type: string, help: string, samples: readonly string[]): string {
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${type}`, ...samples, ""].join("\n");
}

export function gauge(name: string, help: string, values: readonly [Labels, number][]): string {
  return family(
    name,
    "gauge",
    help,
    values.map(([labels, value]) => `${name}${labelText(labels)} ${value}`),
  );
}

export interface Metric<Measure extends unknown[]> {
  add(labels: Labels, ...measure: Measure): void;
  text(): string;
}

export function counter(name: string, help: string): Metric<[]> {
  const counts = new Map<string, number>();
  return {
    add(labels) {
      const series = labelText(labels);
      counts.set(series, (counts.get(series) ?? 0) + 1);
    },
    text: () =>
      family(
        name,
        "counter",
        help,
        Array.from(counts, ([series, count]) => `${name}${series} ${count}`),
      ),
  };
}

interface Distribution {
  readonly labels: Labels;
  /** Each counts all that was at most its bound, and so includes the ones before it. */
  readonly buckets: { readonly bound: number; count: number }[];
  sum: number;
}

/** `bounds` rise. */
export function histogram(name: string, help: string, bounds: readonly number[]): Metric<[value: number]> {
  const distributions = new Map<string, Distribution>();
  const samplesOf = ([series, { labels, buckets, sum }]: [string, Distribution]): string[] => [
    ...buckets.map(
      ({ bound, count }) =>
        `${name}_bucket${labelText({ ...labels, le: bound === Infinity ? "+Inf" : bound })} ${count}`,
    ),
    `${name}_sum${series} ${sum}`,
    `${name}_count${series} ${buckets.at(-1)?.count}`,
  ];
  return {
    add(labels, value) {
      const series = labelText(labels);
      const distribution = distributions.get(series) ?? {
        labels,
        buckets: [...bounds, Infinity].map((bound) => ({ bound, count: 0 })),
        sum: 0,
      };
      distributions.set(series, distribution);
      distribution.sum += value;
      for (const bucket of distribution.buckets) if (value <= bucket.bound) bucket.count++;
    },
    text: () => family(name, "histogram", help, [...distributions].flatMap(samplesOf)),
  };
}
