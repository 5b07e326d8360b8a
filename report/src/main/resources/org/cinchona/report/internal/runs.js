// The sections that show runs.

function overTime(body, shown, spread) {
  const [low, high] = spread === '95% of runs' ? [2, 3] : [4, 5];
  for (const output of varying.filter(output => !output.outcome)) {
    plot(body, titleOf(output), captionOf(output), () => ({
      trigger: 'axis', xAxis: timeAxis(), yAxis: outputAxis(output),
      series: scenarios.flatMap((scenario, i) => {
        const rows = data.series[output.name][scenario];
        return shown !== 'all of them' && shown !== scenario ? [] : [
          line(scenario, i, rows.map(row => [time(row[0]), row[1]])),
          band(scenario, i, rows.map(row => [time(row[0]), row[low], row[high]]))];
      }),
    }));
  }
  const silent = outputs.filter(output => !varying.includes(output)).map(output => output.name);
  if (silent.length) element('p', body, `Zero throughout: ${silent.join(', ')}.`);
}

function strata(body, group) {
  const members = record.outputs.filter(output => output.group === group && output.name !== group);
  const draw = (title, caption, means) => plot(body, title, caption, () => ({
    trigger: 'axis', xAxis: timeAxis(), yAxis: outputAxis(members[0]),
    series: scenarios.map((scenario, i) => line(scenario, i, means(scenario).map((mean, row) => [time(data.strataTimes[scenario][row]), mean]))),
  }), 270);
  draw(titleOf(members[0], group), `${group}, total. The sum over ${members.length} strata. It means something for counts, but not for shares. ${members[0].doc}`,
    scenario => data.strata[members[0].name][scenario].map((_, row) => members.reduce((sum, output) => sum + data.strata[output.name][scenario][row], 0)));
  members.forEach(output => draw(titleOf(output), output.name, scenario => data.strata[output.name][scenario]));
}

function finalValues(body) {
  for (const output of varying) {
    const boxes = scenarios.map((scenario, i) => ({value: data.boxes[output.name][scenario], itemStyle: {color: colour(i) + '33', borderColor: colour(i), borderWidth: 1.5}}));
    plot(body, titleOf(output), output.name, () => byRow(scenarios, {...outputAxis(output), scale: true}, [{type: 'boxplot', data: boxes}]), rowsHeight(scenarios.length));
  }
}

const interval = (low, high) => low < high ? ` (${number(low)} to ${number(high)})` : '';
const brackets = data.interval ? ` Brackets hold ${data.interval}.` : '';

function comparisons(body, reference, name) {
  const others = scenarios.filter(scenario => scenario !== reference);
  const changes = data.paired[reference];
  const averted = others.map(scenario => changes[name][scenario]);
  plot(body, `${words(name)} averted, against ${reference}`, `Bars are means. ${data.interval && `Whiskers hold ${data.interval}. `}Below 0, the scenario has more.`, () => byRow(others, valueAxis('averted'), [
    {type: 'bar', barWidth: 14, data: averted.map((row, i) => ({value: -row[0], itemStyle: {color: colour(scenarios.indexOf(others[i]))}}))},
    whiskers(averted.map((row, i) => [i, -row[2], -row[1]]), '#222')]), rowsHeight(others.length));
  const cell = ([mean, low, high, share]) => `${mean > 0 ? '+' : ''}${number(mean)}${interval(low, high)}${share ? `, ${share > 0 ? '+' : ''}${number(100 * share)}%` : ''}`;
  table(body, [`change from ${reference}`, ...others], varying.map(output => [output.name, ...others.map(scenario => cell(changes[output.name][scenario]))]));
  body.firstChild.style.cssText = 'grid-column: 1 / -1; max-width: 900px';
}

function costs(body, reference) {
  const rows = objects(data.costs[reference]);
  const point = row => [+row.dalys_averted, +row.extra_cost];
  const frontier = rows.filter(row => row.status === 'efficient').map(point).sort((a, b) => a[0] - b[0]);
  plot(body, `Costs and DALYs averted, against ${reference}`, 'The line joins the efficient scenarios.', () => ({
    xAxis: valueAxis('DALYs averted', {nameGap: 26}), yAxis: valueAxis('extra cost'),
    series: [line(undefined, 6, frontier, {silent: true, lineStyle: {width: 1, type: 'dashed'}}),
      ...rows.map((row, i) => ({type: 'scatter', name: row.scenario, color: colour(i), symbolSize: 13, itemStyle: {opacity: 1}, data: [point(row)]}))],
  }), 380);
  body.firstChild.style.cssText = 'grid-column: 1 / -1; max-width: 900px';
  const {cost, loss} = data.costs[reference];
  const estimate = ([mean, low, high]) => number(mean) + interval(low, high);
  const averted = ([mean, low, high]) => estimate([0 - mean, 0 - high, 0 - low]);
  table(body, ['scenario', 'cost', 'DALYs', 'extra cost', 'DALYs averted', 'cost for each DALY averted', 'status', 'against the next cheaper efficient one'], rows.map((row, i) => [
    row.scenario, number(row.cost), number(row.dalys), estimate(cost[i]), averted(loss[i]),
    row.cost_per_daly_averted < 0 ? 'saves money' : number(row.cost_per_daly_averted), row.status, number(row.icer)]));
}

function reachingZero(body) {
  const ending = varying.filter(output => !output.outcome && scenarios.some(scenario => data.zero[output.name][scenario].length));
  if (!ending.length) element('p', body, 'No output that varies ended at zero in any run.');
  for (const output of ending) {
    plot(body, titleOf(output), output.name, () => ({
      trigger: 'axis', xAxis: timeAxis(), yAxis: valueAxis('chance of zero for good', {min: 0, max: 1}),
      series: scenarios.map((scenario, i) => {
        const steps = [[first, 0], ...data.zero[output.name][scenario]];
        return line(scenario, i, [...steps, [until, steps.at(-1)[1]]].map(([at, share]) => [time(at), share]), {step: 'end'});
      }),
    }));
  }
}

function outcomes(body, scale) {
  for (const output of varying.filter(output => output.outcome)) {
    const steps = scenarios.map(scenario => data.outcomes[output.name][scenario]);
    const values = steps.flat().map(([value]) => value);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    if (values.every(value => value === 0 || value === 1)) {
      const shares = steps.map((row, i) => ({value: (row.at(-1)?.[1] ?? 0) - (row[0]?.[0] === 0 ? row[0][1] : 0), itemStyle: {color: colour(i)}}));
      plot(body, titleOf(output), captionOf(output), () => byRow(scenarios, valueAxis('share of runs'), [{type: 'bar', barWidth: 14, data: shares}]), rowsHeight(scenarios.length));
      continue;
    }
    const years = first > 0 && least >= first && most <= until;
    const logarithmic = scale !== 'linear' && least > 0 && most > 1000 * least;
    plot(body, titleOf(output), captionOf(output), () => ({
      trigger: 'axis',
      xAxis: years ? timeAxis() : {...outputAxis(output), nameGap: 26, scale: true, ...logarithmic && {type: 'log', min: 10 ** Math.floor(Math.log10(least)), max: 10 ** Math.ceil(Math.log10(most))}},
      yAxis: valueAxis(years ? 'chance by that year' : 'share of runs at or below', {min: 0, max: 1}),
      series: steps.map((row, i) => line(scenarios[i], i, [[years ? first : least, 0], ...row, [years ? until : most, row.at(-1)?.[1] ?? 0]], {step: 'end'})),
    }));
  }
}

function cohort(body, scenario, scale) {
  const rows = withOwn(data.curves).filter(row => row.scenario === scenario);
  const runs = distinct(rows.map(row => row.run)).map(run => rows.filter(row => row.run === run));
  const logarithmic = scale === 'logarithmic';
  for (const output of varying.filter(output => data.curves.own.includes(output.name))) {
    const value = row => numeric(row.own.get(output.name));
    const top = rows.reduce((most, row) => value(row) > most ? value(row) : most, 0);
    plot(body, titleOf(output), captionOf(output), () => ({
      xAxis: {...timeAxis(), max: first ? until : undefined}, yAxis: {...outputAxis(output), type: logarithmic && top ? 'log' : 'value'},
      series: runs.map(run => line(undefined, scenarios.indexOf(scenario),
        run.map(row => [time(+row.time), logarithmic && !(value(row) > top * 1e-9) ? null : value(row)]), {silent: true, lineStyle: {width: 1, opacity: 0.4}})),
    }));
  }
}

function populations(body, scenario, scale) {
  const logarithmic = scale === 'logarithmic';
  for (const [name, states] of Object.entries(data.states[scenario])) {
    plot(body, `${name} under ${scenario}`, '', () => ({
      trigger: 'axis', xAxis: timeAxis(), yAxis: valueAxis('individuals', logarithmic ? {type: 'log'} : {}),
      series: Object.entries(states).map(([state, rows], i) => line(state, i, rows.map(([at, mean]) => [time(at), logarithmic && mean < 1e-3 ? null : mean]))),
    }));
  }
}

function histories(body, scenario) {
  const rows = objects(data.histories).filter(row => row.scenario === scenario);
  const axesOf = state => state.includes('(') ? state.match(/[^(, ]+=[^,)]+/g).map(pair => pair.split('=')) : [['', state.split('.').at(-1)]];
  const lanes = [];
  const stays = new Map();
  rows.forEach((row, i) => {
    const end = rows[i + 1]?.individual === row.individual ? +rows[i + 1].time : until;
    for (const [axis, state] of row.state === 'dead' ? [] : axesOf(row.state)) {
      const lane = `${row.individual} ${axis}`.trim();
      if (!lanes.includes(lane)) lanes.push(lane);
      if (!stays.has(state)) stays.set(state, []);
      stays.get(state).push([lanes.indexOf(lane), time(+row.time), time(end)]);
    }
  });
  const order = distinct(record.diagrams.flatMap(diagram => diagram.states)).filter(state => stays.has(state));
  plot(body, `Individuals under ${scenario}`, 'A lane ends at death.', () => byRow(lanes, timeAxis(), distinct([...order, ...stays.keys()]).map((state, i) => ({
    type: 'custom', name: state, color: colour(i), encode: {y: 0, x: [1, 2]}, data: stays.get(state),
    renderItem: (_, api) => {
      const [from, to] = [1, 2].map(end => api.coord([api.value(end), api.value(0)]));
      return {type: 'rect', shape: {x: from[0], y: from[1] - 5, width: Math.max(1, to[0] - from[0]), height: 10}, style: {fill: colour(i)}};
    },
  }))), 130 + 15 * lanes.length);
}

const varying = outputs.filter(output => !data.series || scenarios.some(scenario => data.series[output.name][scenario].some(row => row[4] !== 0 || row[5] !== 0)));
const scenarioChoice = {label: 'Scenario', options: scenarios};

if (data.series) {
  const referenceChoice = {label: 'Reference', options: Object.keys(data.paired ?? {}), first: record.reference};
  addPeriods();
  if (data.outcomes) {
    section('Outcomes', 'How each whole-run value is spread over the runs. A curve stays below 1 where some runs have no finite value.',
      [{label: 'Scale', options: ['logarithmic where wide', 'linear']}], outcomes);
  }
  if (data.curves) section('Cohort', 'One line for each of the first runs.', [scenarioChoice, {label: 'Scale', options: ['logarithmic', 'linear']}], cohort);
  if (data.strata) {
    const groups = distinct(record.outputs.filter(output => output.group !== output.name).map(output => output.group));
    section('Strata', 'Means over the runs: the total, and then each stratum.', [{label: 'Output', options: groups}], strata);
  }
  section('Over time', 'Lines are medians over the runs.', [
    {label: 'Scenario', options: scenarios.length > 1 ? ['all of them', ...scenarios] : scenarios}, {label: 'Band', options: ['95% of runs', 'least to greatest']}], overTime);
  section('Final values', 'Each box holds the middle half of the runs, with the median. Whiskers reach the least and the greatest.', [], finalValues);
  if (scenarios.length > 1 && varying.length) {
    section('Comparisons', 'Runs with the same number share a random stream, and are compared in pairs. The table gives the mean change in each final value.' + brackets,
      [referenceChoice, {label: 'Output', options: varying.map(output => output.name)}], comparisons);
  }
  if (data.costs) section('Costs', 'Means of discounted totals. A scenario is dominated if another, or a mix of two, averts more for less.' + brackets, [referenceChoice], costs);
  section('Reaching zero', 'The share of runs in which an output is 0 from a row on. Counts of individuals, and their sums and shares, are watched between rows too.', [], reachingZero);
  if (Object.keys(data.states).length) section('States', 'The mean number in each state, for each axis of each population.', [scenarioChoice, {label: 'Scale', options: ['linear', 'logarithmic']}], populations);
}
if (data.histories) section('Histories', 'Individuals picked at random from the start of run 1. The page shows up to 20.', [scenarioChoice], histories);
