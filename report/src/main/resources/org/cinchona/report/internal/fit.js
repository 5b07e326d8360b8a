// The sections that show a fit.

const MAX_PAIRED = 6;
const MAX_OBSERVATIONS = 60;
const fitted = data.posterior?.columns ?? [];
const drawsOf = name => data.posterior.rows.map(row => +row[fitted.indexOf(name)]);
const estimateOf = name => objects(data.estimates).find(row => row.parameter === name);
const parameterAxis = (name, more) => valueAxis(estimateOf(name).unit ? `${name} (${estimateOf(name).unit})` : name, {scale: true, ...more});

function estimates(body) {
  record.fit.warnings.forEach(warning => element('p', body, `Warning: ${warning}`, 'warning'));
  table(body, ['parameter', 'estimate', '95% from', 'to', 'R-hat', 'effective draws', 'unit'], objects(data.estimates).map(row => [
    row.parameter, number(row.estimate), number(row.low), number(row.high), row.rhat && (+row.rhat).toFixed(3), number(row.ess), row.unit]));
}

function predictions(body) {
  const all = objects(data.predictions);
  for (const name of distinct(all.map(row => row.observation)).slice(0, MAX_OBSERVATIONS)) {
    const points = (...columns) => all.filter(row => row.observation === name).map(row => [time(+row.time), ...columns.map(column => numeric(row[column]))]);
    plot(body, name, '', () => ({
      trigger: 'axis', xAxis: {...timeAxis(), max: undefined}, yAxis: valueAxis(name.split('.')[0].replaceAll('_', ' ')),
      series: [line('model', 0, points('model')), band('model', 0, points('predicted_low', 'predicted_high')),
        {type: 'scatter', name: 'data', color: colour(6), symbolSize: 5, data: points('observed')}],
    }));
  }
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
  section('Estimates', `Fitted by ${method}. ${method === 'mle' ? 'Intervals come from the profile likelihood.' : 'Estimates are medians.'} ${record.fit.account}`, [], estimates);
  if (data.predictions) section('Predictions', 'The line is the median of the model. The band holds 95% of the values that it predicts would be observed.', [], predictions);
  if (data.distances) section('Distances', 'Medians, with 95% of the kept draws. At 0 the model meets the data.', [], distances);
  if (method.endsWith('mcmc')) section('Traces', 'Chains that have mixed overlap, and show no trend.', [], traces);
  if (method !== 'mle') {
    section('Prior and posterior', 'Where the two are alike, the data say little.', [{label: 'Range', options: ['of the prior', 'of the posterior']}], priorAndPosterior);
    if (fitted.length > 1) section('Pairs', `Each dot is a draw. The page shows up to ${MAX_PAIRED} parameters.`, [], pairs);
  }
}
