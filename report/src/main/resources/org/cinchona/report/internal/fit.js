// The sections that show a fit.

const MAX_PAIRED = 6;
const MAX_OBSERVATIONS = 60;
const fitted = data.posterior?.columns ?? [];
const drawsOf = name => data.posterior.rows.map(row => +row[fitted.indexOf(name)]);
const estimateOf = name => objects(data.estimates).find(row => row.parameter === name);
const parameterAxis = (name, more) => valueAxis(estimateOf(name).unit ? `${name} (${estimateOf(name).unit})` : name, {scale: true, ...more});

function verdict(body) {
  const found = record.fit.verdict;
  const box = element('div', body, undefined, `verdict ${found.trust}`);
  element('strong', box, found.sentence);
  const list = element('ul', box);
  found.reasons.forEach(reason => element('li', list, reason));
  element('p', box, found.evidence);
}

function estimates(body) {
  const said = record.fit.verdict?.reasons ?? [];
  record.fit.warnings.filter(warning => !said.includes(warning)).forEach(warning => element('p', body, `Warning: ${warning}`, 'warning'));
  const tails = data.diagnostics ? objects(data.diagnostics).map(row => row.ess_tail) : [];
  table(body, ['parameter', 'estimate', '95% from', 'to', 'R-hat', 'effective draws', 'in the tails', 'unit'], objects(data.estimates).map((row, i) => [
    row.parameter, number(row.estimate), number(row.low), number(row.high), row.rhat && (+row.rhat).toFixed(3), number(row.ess), number(tails[i] ?? ''), row.unit]));
}

/** Cuts an observation's points wherever one is missing. Earlier releases stored no intervals. */
function stretches(rows) {
  const gaps = rows.slice(1).map((row, i) => row.middle - rows[i].middle);
  const usual = gaps.slice().sort((a, b) => a - b)[gaps.length >> 1];
  const parts = [];
  rows.forEach((row, i) => {
    const apart = !i || (row.to > row.from ? row.from - rows[i - 1].to > 0.01 * (row.to - row.from) : gaps[i - 1] > 1.5 * usual);
    if (apart) parts.push([]);
    parts.at(-1).push(row);
  });
  return parts;
}

function predictionOptions(name, rows) {
  const ends = row => row.to > row.from ? [row.from, row.to] : [row.middle];
  const steps = (part, ...columns) => part.flatMap(row => ends(row).map(at => [time(at), ...columns.map(column => numeric(row[column]))]));
  const dots = (label, held, more) => ({type: 'scatter', name: label, symbolSize: 6, z: 6, ...more,
    data: rows.filter(row => (row.held_out === 'true') === held).map(row => ({value: [time(row.middle), +row.observed], row}))});
  const parts = stretches(rows);
  const lone = parts.filter(part => steps(part).length < 2).flat();
  return {
    xAxis: timeAxis(Math.min(...rows.map(row => row.from)), Math.max(...rows.map(row => row.to))),
    yAxis: valueAxis(words(record.fit.observations[name] ?? name)),
    tooltip: {renderMode: 'richText', confine: true, formatter: ({data: {row}}) => !row ? '' : [row.period || `time ${number(row.time)}`,
      `observed ${number(row.observed)}`, `predicted ${number(row.predicted_low)} to ${number(row.predicted_high)}`].join('\n')},
    series: [
      ...parts.flatMap(part => [line('model', 0, steps(part, 'model'), {silent: true}), band('model', 0, steps(part, 'predicted_low', 'predicted_high'))]),
      ...lone.map(row => line('model', 0, ['predicted_low', 'predicted_high'].map(end => [time(row.middle), +row[end]]), {silent: true, lineStyle: {width: 6, opacity: 0.16}})),
      dots('data', false, {color: colour(6)}),
      ...rows.some(row => row.held_out === 'true') ? [dots('held out', true, {color: colour(1), symbol: 'diamond', symbolSize: 9})] : []],
  };
}

function predictions(body) {
  const periods = data.periods ? objects(data.periods) : [];
  const all = objects(data.predictions).map((row, i) => {
    const [from, to] = [+(periods[i]?.from ?? row.time), +(periods[i]?.to ?? row.time)];
    return {...row, ...periods[i], from, to, middle: (from + to) / 2};
  });
  const names = distinct(all.map(row => row.observation));
  for (const name of names.slice(0, MAX_OBSERVATIONS)) {
    const rows = all.filter(row => row.observation === name).sort((a, b) => a.middle - b.middle);
    const within = `${rows.filter(row => row.covered === 'true').length} of ${rows.length} values lie in the band.`;
    plot(body, name, data.periods ? within : '', () => predictionOptions(name, rows));
  }
  if (names.length > MAX_OBSERVATIONS) element('p', body, `The other ${names.length - MAX_OBSERVATIONS} are in predictions.csv.`);
}

function distances(body) {
  const rows = objects(data.distances).slice(0, MAX_OBSERVATIONS);
  plot(body, 'Distances of the kept draws', '', () => byRow(rows.map(row => row.distance), valueAxis('distance'), [
    {type: 'scatter', color: colour(0), data: rows.map((row, i) => [+row.median, i])},
    whiskers(rows.map((row, i) => [i, +row.low, +row.high]), colour(0))]), rowsHeight(rows.length));
}

function traces(body) {
  for (const name of fitted) {
    const draws = drawsOf(name);
    const length = draws.length / record.fit.chains;
    plot(body, name, '', () => ({
      xAxis: valueAxis('draw', {nameGap: 26}), yAxis: parameterAxis(name),
      series: Array.from({length: record.fit.chains}, (_, chain) => line(`chain ${chain + 1}`, chain,
        draws.slice(Math.ceil(chain * length), Math.ceil((chain + 1) * length)).map((value, i) => [Math.round(i * data.draws / draws.length), value]),
        {silent: true, lineStyle: {width: 0.7, opacity: 0.7}})),
    }), 260);
  }
}

function priorAndPosterior(body, range) {
  const BINS = 40;
  for (const name of fitted) {
    const draws = drawsOf(name);
    const prior = objects(data.priors).filter(row => row.parameter === name);
    const density = prior.slice(1).map((row, i) => [(+row.value + +prior[i].value) / 2, (row.share - prior[i].share) / (row.value - prior[i].value)]);
    const [least, most] = [Math.min(...draws), Math.max(...draws)];
    const width = (most - least) / BINS || 1;
    const heights = Array(BINS).fill(0);
    draws.forEach(value => heights[Math.min(BINS - 1, Math.floor((value - least) / width))] += 1 / draws.length / width);
    const near = ([value]) => range === 'of the prior' || (value > least - 20 * width && value < most + 20 * width);
    plot(body, name, '', () => ({
      trigger: 'axis', xAxis: parameterAxis(name, {nameGap: 26}), yAxis: valueAxis('density'),
      series: [line('posterior', 0, [[least, 0], ...heights.map((height, i) => [least + (i + 0.5) * width, height]), [most, 0]], {areaStyle: {opacity: 0.16}}),
        line('prior', 1, density.filter(near))],
    }), 260);
  }
}

function pairs(body) {
  const names = fitted.slice(0, MAX_PAIRED);
  names.forEach((first, i) => names.slice(i + 1).forEach(second => plot(body, `${first} and ${second}`, '', () => {
    const up = drawsOf(second);
    return {
      xAxis: parameterAxis(first, {nameGap: 26}), yAxis: parameterAxis(second),
      series: [{type: 'scatter', silent: true, color: colour(0), symbolSize: 3, itemStyle: {opacity: 0.35},
        data: drawsOf(first).map((value, row) => [value, up[row]])}],
    };
  })));
}

if (record.fit) {
  const method = record.fit.method;
  if (record.fit.verdict) section('Verdict', '', [], verdict);
  section('Estimates', `${record.fit.choice || `Fitted by ${method}.`} ${method === 'mle' ? 'Intervals come from the profile likelihood.' : 'Estimates are medians.'} ${record.fit.account}`, [], estimates);
  if (data.predictions) section('Predictions', 'The line is the median of the model. The band holds 95% of the values that it predicts would be observed. Each step is one period of the data, and a gap has no data.', [], predictions);
  if (data.distances) section('Distances', 'Medians, with 95% of the kept draws. At 0 the model meets the data.', [], distances);
  if (method === 'nuts' || method.endsWith('mcmc')) section('Traces', 'Chains that have mixed overlap, and show no trend.', [], traces);
  if (method !== 'mle') {
    section('Prior and posterior', 'Where the two are alike, the data say little.', [{label: 'Range', options: ['of the prior', 'of the posterior']}], priorAndPosterior);
    if (fitted.length > 1) section('Pairs', `Each dot is a draw. The page shows up to ${MAX_PAIRED} parameters.`, [], pairs);
  }
}
