// What coordinator/report/data/ gives the page. Values are in SI units, and shares are fractions.

/**
 * @typedef {{kind: string, name: string, fedsim_version: string, verdict: Verdict, run?: Run,
 *   baseline?: Run, network?: Network, comparison?: Comparison, pairs?: FlowPairs,
 *   tuning?: Tuning, sweep?: Sweep}} PageData
 * @typedef {{concern: string, headline: string, findings: {concern: string, text: string}[]}}
 *   Verdict
 * @typedef {'delay'|'loss'|'goodput'|'delivered'|'completion'} Metric
 * @typedef {[number, number][]} Distribution  Values, each with the share that is no larger.
 */

/**
 * @typedef {{mode: string, seed: number, domains: number, wall_s: number, simulation_s: number,
 *   critical_path_s: number, intervals: number, unconverged_intervals: number}} RunFacts
 * @typedef {RunFacts & {fedsim_version: string, duration_s: number, packet_hops: number,
 *   repeat: string, precision: ?number, assumptions: string[], workers: WorkerRow[],
 *   process_count: number, processes: ProcessRow[], flow_count: number, totals: Delivery,
 *   flows: FlowRow[], distributions: Record<Metric, Distribution>, series: Series[],
 *   completion: Completion, stretches: Stretch[], routing: ?Routing}} Run
 * @typedef {{domain: string, nodes: number, cpu_s: number, peak_rss_mib: number}} WorkerRow
 * @typedef {{number: number, host: string, simulating_s: number, repeating_s: number,
 *   messages_s: number, waiting_s: number}} ProcessRow
 * @typedef {{sent: number} & Record<Metric, ?number>} Delivery
 * @typedef {Delivery & {name: string, from: string, to: string}} FlowRow
 * @typedef {{start_s: number, end_s: number}} Span
 * @typedef {{name: string,
 *   points: (Span & {goodput: number, delay: ?number, loss: ?number})[]}} Series
 * @typedef {{transfers: number, unfinished: number, median_s: ?number, p99_s: ?number}} Times
 * @typedef {Times & {points: Distribution, sizes: (Times & {up_to_bytes: number})[]}} Completion
 * @typedef {Span & {intervals: number, unconverged: number, iterations: number,
 *   residual: number}} Stretch
 * @typedef {{number: number, time_s: number, event: string, verdict: string,
 *   convergence_s: ?number, updates: number, route_changes: number, session_resets: number,
 *   disputes: string}} Phase
 * @typedef {{phase_count: number, phases: Phase[]}} Routing
 */

/**
 * @typedef {{node_count: number, link_count: number, domain_count: number, line_count: number,
 *   has_radios: boolean,
 *   placement: 'geographic'|'plane'|'layout', marks: MapMark[], lines: MapLine[],
 *   busiest: Arc[]}} Network
 * @typedef {{name: string, nodes: number, domain: number, domain_name: string, x: number,
 *   y: number, sent: number, dropped: number, utilization: number}} MapMark  A node or a group.
 * @typedef {{from: string, to: string, rate_bps: number, sent: number, dropped: number,
 *   utilization: number, queue_delay_s: ?number}} Arc
 * @typedef {Arc & {ends: [number, number], links: number}} MapLine  With its busiest arc.
 */

/**
 * @typedef {{count: number, rms: number, p95: number, worst: number, bias: ?number}} Errors
 * @typedef {Errors & {metric: Metric, worst_name: string, chaos_floor: ?Errors,
 *   noise_floor: ?Errors}} MetricErrors
 * @typedef {{median: ?number, p99: ?number}} Shift
 * @typedef {{size: string, baseline: Times, trial: Times, error: Shift, chaos_floor: Shift}}
 *   SizeErrors
 * @typedef {{measure: string, error: number, chaos_floor: ?number, limit: number, passed: boolean,
 *   worst_name: string, values: string}} Check
 * @typedef {{dropped_packets: number, mean_queue_delay_s: ?number, utilization: number}} LinkUse
 * @typedef {{from: string, to: string, baseline: LinkUse, trial: LinkUse}} DifferingLink
 * @typedef {{baseline: RunFacts, trial: RunFacts, per_flow: MetricErrors[],
 *   per_domain: MetricErrors[], completion_times: SizeErrors[], checks: Check[],
 *   worst_links: DifferingLink[],
 *   speed_up: {measured: ?number, projected: ?number}}} Comparison
 * @typedef {{errors: Record<Metric, Distribution>, chaos: Record<Metric, Distribution>,
 *   noise: Record<Metric, Distribution>,
 *   flows: {name: string, values: Record<Metric, [?number, ?number]>}[]}} FlowPairs
 */

/**
 * @typedef {{precision: number, interval_s: ?number, error: ?number, wall_s: number,
 *   critical_path_s: ?number, iterations_per_interval: ?number, met: boolean,
 *   chosen: boolean}} TuningTrial
 * @typedef {{metric: string, target_error: number, chaos_floor: ?number, baseline_wall_s: number,
 *   trial_count: number, trials: TuningTrial[]}} Tuning
 * @typedef {{trials: number, mean: ?number, low: ?number, high: ?number}} Estimate
 * @typedef {{values: string[], estimates: Estimate[]}} SweepPoint  By key, and by metric.
 * @typedef {{keys: string[], metrics: string[], point_count: number, points: SweepPoint[],
 *   best: ?(SweepPoint & {metric: number}), failed_count: number,
 *   failures: {trial: string, values: string[], seed: string, error: string}[]}} Sweep
 */
